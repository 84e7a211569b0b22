"""The pages of a stored run: which must be rendered, and which can be copied from the report before."""

import hashlib
import json
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from ..arrays import cut_by_work
from ..code_digest import code_digest
from ..errors import InputError
from ..store.overview import overview
from ..store.reader import RunReader
from ..store.run import Run
from .folder import INDEX, OutputFolder
from .names import page_path
from .portfolio_page import as_rows
from .structure_pages import PageJob, Stamps, stamped, stamps_for
from .style import Style, template_errors

_ELEMENTS_PER_JOB = 5_000
_PAGES_PER_JOB = 1_000
_STAMPED = ["rank", "category", "beta_projected", "surveyed", "known_before", "category_before", "rank_before"]
_STAMPED += ["beta_before", "surveyed_before"]


def check_pages(pages: str) -> None:
    if pages not in ("all", "flagged") and not (pages.isascii() and pages.isdigit()):
        raise InputError(f'--pages is "all", "flagged" or a number of the worst structures, not "{pages}".')


class PageSet:
    def __init__(self, reader: RunReader, style: Style, folder: OutputFolder, pages: str) -> None:
        self._reader, self._style, self._folder = reader, style, folder
        standing = reader.standing()
        wanted = pd.Series(True, standing.index) if pages == "all" else standing["category"] != "adequate"
        if pages.isdigit():
            wanted = standing["rank"] <= int(pages)
        self._paths = [
            page_path(name) if want else None for name, want in zip(standing["structure_id"], wanted, strict=True)
        ]
        self.standing = standing.assign(report=pd.Series(self._paths, dtype=object))
        self._stamp_rows, self._ranked = as_rows(standing[_STAMPED]), int(standing["rank"].count())
        salt = self._salt()
        self._digests = [f"{salt}{digest:x}" for digest in reader.page_digests()]
        self._kept: list[int] = []
        stale: list[int] = []
        for structure, path in enumerate(self._paths):
            if path:
                (self._kept if folder.has_page(path, self._digests[structure]) else stale).append(structure)
        work = np.maximum(standing["elements"].to_numpy()[stale], _ELEMENTS_PER_JOB // _PAGES_PER_JOB)
        groups = cut_by_work(np.array(stale, np.int64), work, _ELEMENTS_PER_JOB)
        self.to_render = [group.tolist() for group in groups if len(group)]

    def jobs(self) -> Iterator[tuple[list[int], tuple[PageJob]]]:
        """Groups of structures, each with the argument for `render_pages`."""
        for structures in self.to_render:
            tables = self._reader.page_tables(np.array(structures))
            yield structures, (PageJob(self._style, self._reader.run, tables, self._stamps(structures)),)

    def restamp_kept(self) -> None:
        for structure, stamps in zip(self._kept, self._stamps(self._kept), strict=True):
            path = self._paths[structure] or ""
            self._folder.write_page(path, stamped(self._folder.read_page(path), stamps), self._digests[structure])

    def save(self, structures: list[int], pages: list[bytes]) -> None:
        for structure, page in zip(structures, pages, strict=True):
            self._folder.write_page(self._paths[structure] or "", page, self._digests[structure])

    def index_job(self) -> tuple[Style, Run, pd.DataFrame, dict[str, Any]]:
        """The arguments for `render_portfolio`."""
        return self._style, self._reader.run, self.standing, overview(self._reader)

    def save_index(self, page: bytes) -> None:
        (self._folder.draft / INDEX).write_bytes(page)

    def _stamps(self, structures: list[int]) -> list[Stamps]:
        with template_errors(self._style):
            return stamps_for(self._style, self._reader.run, [self._stamp_rows[n] for n in structures], self._ranked)

    def _salt(self) -> str:
        """All else that a page depends on: the date, the settings, the types, the style and our own code."""
        run = self._reader.run
        types = {
            kind: {key: value for key, value in about.items() if key not in ("count", "sweep")}
            for kind, about in run.facts["types"].items()
        }
        shared = [
            run.name,
            str(run.as_of),
            run.facts["settings"],
            types,
            repr(self._style),
            code_digest("report", "store"),
        ]
        return hashlib.sha256(json.dumps(shared).encode()).hexdigest()[:12]
