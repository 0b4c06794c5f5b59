"""The output folder: a plan for each scenario, the summary, and the receipts that let a run carry on."""

import hashlib
import json
import logging
import os
import re
import time
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import polars as pl

from mincover.batching.job import Answer, Scenario, failure, key_of
from mincover.formats import write_table
from mincover.formats.writing.atomic import check_writable
from mincover.model.errors import InputError
from mincover.model.text import printable
from mincover.report import write_bytes

FIGURES = ("status", "cost", "bound", "gap", "seconds", "error")
SUMMARY_SECONDS = 2  # During a run, the summary is rewritten at most this often.
LONGEST_STEM = 200  # Bytes; file systems allow 255.
_DEVICES = r"CON|PRN|AUX|NUL|CONIN\$|CONOUT\$|(?:COM|LPT)[0-9¹²³]"  # On Windows, whatever suffix follows.


def file_stem(name: str) -> str:
    """Return a file name for the scenario. What cannot stand in one is written as % and its code."""
    unfit = rf'[\x00-\x1f\x7f/\\:*?"<>|%]|^\.|(?i:^(?=summary$|(?:{_DEVICES}) *(?:\.|$)).)'
    stem = re.sub(unfit, lambda bad: f"%{ord(bad[0]):02X}", name)
    if len(stem.encode()) > LONGEST_STEM:
        return f"{stem[: LONGEST_STEM // 5]}%{hashlib.sha256(name.encode()).hexdigest()[:16]}"
    return stem


class Folder:
    """A receipt is written after its plan and holds the plan's hash, so no interruption can split the two."""

    def __init__(self, path: Path, scenarios: list[Scenario], table: Path | None) -> None:
        self.path, self.scenarios = path, scenarios
        inputs = {source for scenario in scenarios for source in scenario.inputs} | (
            {table} if table else set()
        )
        try:
            (path / ".receipts").mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(f"The folder {path} cannot be made: {error.strerror}.") from None
        check_writable(path / "summary.csv", inputs)
        self._inputs = {_identity(source) for source in inputs} - {None}
        self._input_digest = cache(_digest)  # Many scenarios share their files.
        self._rows: dict[str, dict[str, Any]] = {}
        self._summarised = time.monotonic()

    def has(self, scenario: Scenario) -> bool:
        """Take over an earlier run's answer if it still holds, and return whether it does."""
        receipt = self._receipt(scenario)
        key = key_of(scenario.settings, scenario.reading, map(self._input_digest, scenario.inputs))
        if scenario.fault or receipt.get("key") != key:
            return False
        if receipt["plan"] and receipt["plan"] != _digest(self._plan_path(scenario)).hex():
            return False
        self._rows[scenario.name] = {name: receipt.get(name) for name in (*FIGURES, "spend")}
        return True

    def keep(self, scenario: Scenario, answer: Answer) -> None:
        for note in answer.notes:
            logging.getLogger("mincover").warning("Warning: %s", printable(f"{scenario.name}: {note}"))
        try:
            self._write_plan(scenario, answer.plan)
            plan = answer.plan and hashlib.sha256(answer.plan).hexdigest()
            receipt = {name: getattr(answer, name) for name in (*FIGURES, "spend", "key")} | {"plan": plan}
            write_bytes(self._receipt_path(scenario), json.dumps(receipt).encode())
        except (InputError, OSError) as error:
            answer = failure(error)
        self._rows[scenario.name] = {name: getattr(answer, name) for name in (*FIGURES, "spend")}
        if time.monotonic() - self._summarised >= SUMMARY_SECONDS:
            self.close()

    def summary(self) -> pl.DataFrame:
        """Return a row for each scenario that is done, in the order of the table."""
        names = [scenario.name for scenario in self.scenarios if scenario.name in self._rows]
        columns = {figure: [self._rows[name][figure] for name in names] for figure in (*FIGURES, "spend")}
        sums = columns["cost"] + columns["bound"] + columns["spend"]
        whole = all(isinstance(value, int) and abs(value) < 2**63 for value in sums if value)
        money = pl.Int64 if whole else pl.Float64
        types = pl.String, pl.String, money, money, pl.Float64, pl.Float64, pl.String, money
        schema = dict(zip(("name", *columns), types, strict=True))
        summary = pl.DataFrame({"name": names, **columns}, schema, strict=False)
        return summary if summary["spend"].count() else summary.drop("spend")

    def close(self) -> None:
        """Bring summary.csv up to date."""
        write_table(self.path / "summary.csv", {"summary": self.summary()})
        self._summarised = time.monotonic()

    def _write_plan(self, scenario: Scenario, plan: bytes | None) -> None:
        """Without a plan, remove the one that an earlier run wrote: it no longer answers the scenario."""
        path = self._plan_path(scenario)
        is_input = _identity(path) in self._inputs
        if plan is not None:
            check_writable(path, [path] if is_input else [])
            write_bytes(path, plan)
        elif not is_input and self._receipt(scenario).get("plan") == _digest(path).hex():
            path.unlink()

    def _receipt(self, scenario: Scenario) -> dict[str, Any]:
        with suppress(OSError, ValueError):
            receipt = json.loads(self._receipt_path(scenario).read_bytes())
            if isinstance(receipt, dict) and receipt.keys() - {"spend"} == {*FIGURES, "key", "plan"}:
                return receipt
        return {}

    def _plan_path(self, scenario: Scenario) -> Path:
        return self.path / f"{file_stem(scenario.name)}.csv"

    def _receipt_path(self, scenario: Scenario) -> Path:
        return self.path / ".receipts" / f"{file_stem(scenario.name)}.json"


def _digest(path: Path) -> bytes:
    """Return the SHA-256 of a file, or nothing if it cannot be read."""
    with suppress(OSError, ValueError), open(path, "rb") as file:
        return hashlib.file_digest(file, "sha256").digest()
    return b""


def _identity(path: Path) -> tuple[int, int] | None:
    with suppress(OSError, ValueError):
        status = os.stat(path)
        return status.st_dev, status.st_ino
    return None
