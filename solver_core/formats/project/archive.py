"""The .pctt file: a zip archive of JSON and plain arrays. docs/project-file.md defines it."""

import io
import logging
import zipfile
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice
from pathlib import Path, PureWindowsPath
from typing import Any

from solver_core import limits
from solver_core.errors import InputError
from solver_core.formats.files import atomic_write, read_bytes
from solver_core.formats.project import json_text
from solver_core.formats.project.plot_arrays import plots_from_members, plots_to_members
from solver_core.formats.project.problem_json import problem_from_json, problem_to_json
from solver_core.formats.project.version_1 import problem_from_version_1, work_from_version_1
from solver_core.formats.project.work_json import work_from_json, work_to_json
from solver_core.model import Problem
from solver_core.project.contents import Project, Scenario
from solver_core.project.source_file import SourceFile
from solver_core.rules import Occupancy
from solver_core.rules.scoring import violations
from solver_core.solving import History
from solver_core.tables import Tables
from solver_core.validation import require, validated
from solver_core.version import RELEASE

FORMAT = "PC Timetabler project"
VERSION = 2
MAX_VIOLATIONS = 10_000
_PLOTS = "plots/"
_log = logging.getLogger("solver_core")


def write_project(project: Project, path: Path) -> None:
    documents = {
        "manifest.json": {"format": FORMAT, "version": VERSION, "written_by": f"PC Timetabler {RELEASE}"},
        **_data_and_work(project),
        "draft.json": project.draft and project.draft.to_json(),
        "imported.json": _imported_to_json(project),
        "source.json": _source_to_json(project.source, path),
        "class-list.json": project.source_file and project.source_file.to_json(),
        "scenarios.json": [name for name, _ in project.scenarios],
    }
    for number, (_, scenario) in enumerate(project.scenarios):
        documents |= {f"scenarios/{number}/{name}": each for name, each in _data_and_work(scenario).items()}
    with atomic_write(path) as file:
        with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
            for name, document in documents.items():
                content = json_text.encode(document)
                json_text.check_size(f"Cannot save {path}", content)
                archive.writestr(name, content)
            for name, arrays in plots_to_members(project.history):
                with archive.open(name, "w") as stream:
                    for array in arrays:
                        stream.write(array.tobytes())
            # A file that could not be opened again must not replace one that can.
            unpacked = sum(member.file_size for member in archive.infolist())
            limits.check_count(f"Cannot save {path}", "unpacked bytes", unpacked, limits.MAX_UNPACKED_BYTES)
            limits.check_count(f"Cannot save {path}", "parts", len(archive.infolist()), limits.MAX_ARCHIVE_MEMBERS)
        limits.check_count(f"Cannot save {path}", "bytes", file.tell(), limits.MAX_FILE_BYTES)


def _data_and_work(project: Project) -> dict[str, Any]:
    return {
        "problem.json": problem_to_json(project.problem),
        "tables.json": project.tables and project.tables.to_json(),
        "work.json": work_to_json(project),
    }


def read_project(path: Path, warn: Callable[[str], object] = _log.warning) -> Project:
    """`warn` is told of anything that had to be left out."""
    content = read_bytes(path)
    if not content.startswith(b"PK"):
        raise InputError(f"{path} is not a {FORMAT}{'' if content else ': it is empty'}.")
    limits.check_archive(str(path), content, unread=_PLOTS)
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return _Reader(path, archive, warn).project()


def _tables(stored: Any) -> Tables | None:
    return None if stored is None else Tables.from_json(stored)


class _Reader:
    def __init__(self, path: Path, archive: zipfile.ZipFile, warn: Callable[[str], object]) -> None:
        self._path, self._archive, self._warn = path, archive, warn
        self._version = self._read_version()

    def project(self) -> Project:
        project = self._data_and_work("")
        project = replace(
            project,
            imported=self._document("imported.json", lambda it: project.tables if it == "tables" else _tables(it)),
            draft=self._document("draft.json", _tables),
            source=self._document("source.json", partial(_source_from_json, path=self._path)),
            history=self._plots(project.problem),
        )
        if self._version == 1:
            return project
        names = self._document("scenarios.json", partial(validated, list[str]))
        return replace(
            project,
            source_file=self._document("class-list.json", lambda it: None if it is None else SourceFile.from_json(it)),
            scenarios=tuple(Scenario(name, self._data_and_work(f"scenarios/{at}/")) for at, name in enumerate(names)),
        )

    def _data_and_work(self, folder: str) -> Project:
        is_first = self._version == 1
        problem = self._document(f"{folder}problem.json", problem_from_version_1 if is_first else problem_from_json)
        read_work = partial(work_from_version_1 if is_first else work_from_json, problem=problem)
        project = replace(
            self._document(f"{folder}work.json", read_work), tables=self._document(f"{folder}tables.json", _tables)
        )
        broken = len(list(islice(violations(Occupancy(problem, project.timetable)), MAX_VIOLATIONS + 1)))
        if broken > MAX_VIOLATIONS:
            raise InputError(f"{self._path} is damaged: its timetable breaks over {MAX_VIOLATIONS:,} rules.")
        return project.with_timetable(project.timetable) if broken else project

    def _plots(self, problem: Problem) -> History:
        """A fault in the plots must not keep anyone from their timetable."""
        try:
            return plots_from_members(self._member, problem)
        except (*limits.ARCHIVE_FAULTS, NotImplementedError) as error:
            self._warn(
                f"The plots of the last run in {self._path} are damaged, and were lost ({error}). The rest is whole."
            )
            return History()

    def _read_version(self) -> int:
        manifest = self._document("manifest.json", lambda stored: stored) if self._member("manifest.json") else None
        if not isinstance(manifest, dict) or manifest.get("format") != FORMAT:
            raise InputError(f"{self._path} is not a {FORMAT}.")
        version = manifest.get("version")
        if type(version) is not int or version < 1:
            raise InputError(f"{self._path} is damaged: manifest.json has no version. Try another copy.")
        if version > VERSION:
            writer = str(manifest.get("written_by") or "a later release")[:60]
            raise InputError(
                f"{self._path} was saved by {writer}, in the newer format version {version}. "
                f"This is PC Timetabler {RELEASE}, which reads up to version {VERSION}. Update it to open the file."
            )
        return version

    def _member(self, name: str) -> bytes:
        if name not in self._archive.namelist():
            return b""
        member = self._archive.getinfo(name)
        limits.check_compression(member)
        with self._archive.open(member) as stream:
            return stream.read(member.file_size + 1)

    def _document(self, name: str, parse: Callable[[Any], Any]) -> Any:
        if name not in self._archive.namelist():
            raise InputError(f"{self._path} is damaged: it has no {name}. Try another copy.")
        place = f"{self._path}, {name}"
        limits.check_count(place, "bytes", self._archive.getinfo(name).file_size, limits.MAX_FILE_BYTES)
        content = self._member(name)
        json_text.check_size(place, content)
        try:
            return parse(json_text.decode(content))
        except (ValueError, RecursionError) as error:
            cause = str(error).removesuffix(".")
            raise InputError(f"{self._path} is damaged: in {name}, {cause}. Try another copy.") from None


def _imported_to_json(project: Project) -> Any:
    if project.imported is None:
        return None
    return "tables" if project.imported == project.tables else project.imported.to_json()


def _source_to_json(source: Path | None, path: Path) -> dict[str, str | None] | None:
    if source is None:
        return None
    source, folder = source.absolute(), path.absolute().parent
    return {"path": str(source), "beside": source.relative_to(folder).as_posix() if folder in source.parents else None}


@dataclass(frozen=True)
class _Source:
    path: str
    beside: str | None


def _source_from_json(stored: Any, path: Path) -> Path | None:
    """A source that was moved or copied along with the project is found at its new place."""
    if stored is None:
        return None
    source = validated(_Source, stored)
    require("\0" not in f"{source.path}{source.beside}", "path", "a path")
    if source.beside and not PureWindowsPath(source.beside).anchor:
        with suppress(OSError):
            if (beside := path.absolute().parent / source.beside).exists():
                return beside
    return Path(source.path)
