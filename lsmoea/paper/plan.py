"""Everything that the Snakefile needs to know: the study, its jobs, and where outputs go."""

import json
import uuid
from collections.abc import Iterable, Mapping
from functools import cached_property
from pathlib import Path
from typing import Any

from lsmoea.core.files import visible, write_text
from lsmoea.paper.design import layout, timings
from lsmoea.paper.report.files import report_files
from lsmoea.study import batches
from lsmoea.study.archive import Archive
from lsmoea.study.config import Settings, load_settings
from lsmoea.study.model import standard_budget
from lsmoea.study.records import Records
from lsmoea.study.sources import package_files, shipped, short_hash
from lsmoea.study.store import RESULTS, slug

PAPER_SEEDS = list(range(1, 21))


def _listing(items: list[Any], most: int = 8) -> str:
    rest = f" and {len(items) - most} more" if len(items) > most else ""
    return ", ".join(map(str, items[:most])) + rest


class Plan:
    """`root` holds config/, workflow/ and archive/. Outputs go under the current folder."""

    def __init__(self, settings: Settings, root: Path) -> None:
        self.settings, self.root = settings, root
        self.study = layout.build_study(settings)
        self.folder = RESULTS / self.study.name
        self.invocation = uuid.uuid4().hex

    @classmethod
    def from_config(cls, config: Mapping[str, Any], root: Path) -> "Plan":
        return cls(load_settings(config, root), root)

    @cached_property
    def archive(self) -> Archive:
        archive = Archive.read(self.root / "archive")
        if self.root.resolve() != shipped().resolve() and archive.stale():
            archive.inherit(Archive.read(shipped() / "archive"))
        return archive

    @cached_property
    def reused(self) -> Records:
        return self.archive.usable(self.study) if self.settings["reuse"] == "archive" else Records()

    @cached_property
    def batches(self) -> dict[str, batches.TaskBatch]:
        turns = timings.in_turn(self.study.seeds) if self.is_campaign else ()
        return {batch.name: batch for batch in batches.pack(self.study, self.reused, turns)}

    @cached_property
    def scorings(self) -> dict[str, list[str]]:
        """The batches that are scored together, because they share reference sets."""
        by_problem: dict[str, list[str]] = {}
        for name, batch in self.batches.items():
            by_problem.setdefault(batch.tasks[0].cell.problem, []).append(name)
        return {
            f"{slug(problem)}_{short_hash(*names)}": names for problem, names in by_problem.items()
        }

    @property
    def changed_parameters(self) -> list[str]:
        sources = self.study.algorithms.items()
        return [f"{name} with {source.parameters}" for name, source in sources if source.parameters]

    @property
    def as_written(self) -> bool:
        return bool(self.settings.get("reading") == "as-written")

    @property
    def at_paper_budget(self) -> bool:
        return all(self.study.budget(cell) == standard_budget(cell.M) for cell in self.study.cells)

    @property
    def is_campaign(self) -> bool:
        """Whether this is the paper's study exactly: only that writes the committed outputs."""
        return (
            self.study.name == "paper"
            and set(self.study.cells) == layout.PAPER_CELLS
            and self.study.tables == list(layout.TABLES.values())
            and set(self.settings["figures"]) == set(layout.FIGURE_ROWS)
            and self.study.seeds == PAPER_SEEDS
            and self.at_paper_budget
            and not self.changed_parameters
            and self.settings.get("report", True)
        )

    @property
    def notice(self) -> str:
        """What every output of a partial study says about itself."""
        if self.is_campaign:
            return ""
        study, seeds = self.study, self.study.seeds
        unbroken = len(seeds) > 1 and seeds[-1] - seeds[0] == len(seeds) - 1
        budget = f"{study.evaluations or 0:,} evaluations, not the paper's budget"
        parts = [
            f"{study.runs:,} runs",
            f"seeds {f'{seeds[0]}-{seeds[-1]}' if unbroken else _listing(seeds)}",
            "the paper's budget" if self.at_paper_budget else budget,
            f"{len(study.algorithms)} algorithm(s)",
            f"{len({cell.row for cell in study.cells})} row(s) of "
            f"{_listing(sorted(study.problems), 12)}",
            f"D = {_listing(sorted({cell.D for cell in study.cells}))}",
        ]
        if self.as_written:
            parts.append("LSMOEA-DVS and its variants exactly as written")
        parts += self.changed_parameters
        return f"Partial study '{study.name}', not the paper's full campaign: {'; '.join(parts)}."

    @property
    def output(self) -> Path:
        return Path() if self.is_campaign else self.folder

    @cached_property
    def kinds(self) -> list[str]:
        """What the study writes. One about a user's own code, or other problems, has no report."""
        own = self.settings.get("custom_algorithms") or self.settings.get("custom_problems")
        rows = {cell.row for cell in self.study.cells} & {cell.row for cell in layout.PAPER_CELLS}
        usual = not own and (rows or self.settings["preset"] == "shifted")
        report = self.settings.get("report", usual)
        wanted = {"tables": True, "figures": self.settings["figures"], "paper_check": report}
        return [kind for kind, asked in wanted.items() if asked]

    def outputs(self, kind: str) -> list[str]:
        """The files of "tables", "figures" or "paper_check"."""
        stems = [table.name for table in self.study.tables]
        if stems and not self.is_campaign:
            stems.append("friedman")
        figures = [f"figure{number:02}" for number in self.settings["figures"]]
        names = {
            "tables": [f"{stem}.{suffix}" for stem in stems for suffix in ("csv", "md", "tex")],
            "figures": [f"{stem}.{suffix}" for stem in figures for suffix in ("png", "pdf", "csv")],
            "paper_check": report_files(self.is_campaign),
        }
        return [
            (self.output / kind / name).as_posix() for name in names[kind] if kind in self.kinds
        ]

    @cached_property
    def key(self) -> str:
        """Changes with anything that could change an output, but not with where the files are."""
        files = package_files(".py", ".csv", ".yaml", ".md", ".html", ".js")
        files += visible(self.root / "archive", "**/*.csv")
        files += visible(self.root / "archive", "manifest.json")
        settings = json.dumps(self.settings, sort_keys=True, default=str)
        return short_hash(settings, *self.batches, *(path.read_bytes() for path in files))

    @property
    def work(self) -> Path:
        """The folder for this plan's intermediate files."""
        return self.folder / "work" / self.key

    def stamp(self, kind: str) -> str:
        """Files with fixed names are up to date only beside the stamp of the present key."""
        return (self.folder / "work" / f"{kind}.{self.key}.done").as_posix()

    def clear(self, kind: str) -> None:
        """Remove the stamps of other keys, and outputs that an earlier selection left behind."""
        for old in (self.folder / "work").glob(f"{kind}.*.done"):
            if old != Path(self.stamp(kind)):
                old.unlink(missing_ok=True)
        for name in report_files(self.is_campaign) if kind == "paper_check" else []:
            (self.output / kind / name).unlink(missing_ok=True)
        for stem in ("table[01][0-9]", "figure[01][0-9]", "custom_*", "other_*", "friedman"):
            for old in (self.output / kind).glob(f"{stem}.*"):
                if old.suffix in (".csv", ".md", ".tex", ".png", ".pdf"):
                    old.unlink()

    def summary(self, forced: Iterable[str] = ()) -> str:
        finished = {name for name in self.batches if batches.receipt(name).exists()} - set(forced)
        todo = sum(batch.runs for name, batch in self.batches.items() if name not in finished)
        reused, runs = len(self.reused.runs), self.study.runs
        line = (
            f"Study '{self.study.name}': {runs:,} runs. {reused:,} are reused from the archive, "
            f"{runs - reused - todo:,} are in finished jobs, and {todo:,} are in jobs to run."
        )
        if self.settings["reuse"] == "archive" and (stale := self.archive.stale()):
            line += (
                f"\n{len(stale):,} archived runs were made by other code, and are not reused. "
                "If their results should not have changed, run `lsmoea archive certify`."
            )
        return line

    def check_store(self) -> None:
        for name in self.batches:
            batches.withdraw_if_damaged(name)

    def start(self, forced: Iterable[str] = ()) -> None:
        """Write down what the jobs need, and start the clock. Forced batches are computed anew."""
        jobs = {name: batch.as_json() for name, batch in self.batches.items()}
        saved: dict[str, Any] = {
            "settings": self.settings,
            "root": str(self.root),
            "batches": jobs,
            "scorings": self.scorings,
            "invocation": self.invocation,
            "forced": list(forced),
        }
        write_text(self.work / "plan.json", json.dumps(saved))
        for name in saved["forced"]:
            batches.receipt(name).unlink(missing_ok=True)  # or it would count as done
        batches.start_clock(self.work / "clock.json", jobs)
