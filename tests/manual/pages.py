#!/usr/bin/env python3
"""Follows each task page of the manual as its reader would, and checks the links of all pages.

Usage: tests/manual/pages.py [--docs FOLDER] [PAGE...]    It runs the sarlut that is on the PATH.

On a task page, each line of an `sh` block must succeed. A `toml` or `json` block that follows the words
"as `NAME`" is saved under that name. A `text` block shows what the commands before it print: there
"..." stands for anything, and a number for any other, except that only 0 stands for 0.
"""

import argparse
import os
import re
import signal
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

from stand_ins import BELONGINGS, with_stand_ins

ROOT = Path(__file__).resolve().parents[2]
BLOCK = re.compile(r"^( *)```(\w*)\n(.*?)^\1```$", re.MULTILINE | re.DOTALL)
NUMBER = re.compile(r"[-+]?\d+(?:\.\d+)?")
PATIENCE_S = 300


class StalePage(Exception):
    pass


def shows(printed: str, line: str) -> bool:
    def plain(text: str) -> str:
        return " ".join(NUMBER.sub(lambda number: "0" if number[0] == "0" else "1", text).split())

    pattern = ".*".join(re.escape(plain(part)) for part in line.split("..."))
    return any(re.search(pattern, plain(each)) for each in printed.splitlines())


def runs_until_stopped(command: str) -> bool:
    return bool(re.match(r"sarlut (run|mcc serve) |.* --follow\b", command)) and "--check" not in command


@dataclass
class Started:
    command: str
    process: "subprocess.Popen[bytes]"
    log: Path

    def printed(self) -> str:
        return self.log.read_text(errors="replace")

    def expect_success(self) -> None:
        if (status := self.process.wait(PATIENCE_S)) != 0:
            raise StalePage(f"`{self.command}` ended with status {status}:\n{self.printed()}")


class Reader:
    """Someone with an empty folder, who leaves each service running in a terminal of its own."""

    def __init__(self, scratch: Path) -> None:
        self.scratch = scratch
        self.home = scratch / "home"
        self.home.mkdir()
        self.started: list[Started] = []
        self.latest: list[Started] = []

    def type(self, command: str) -> Started:
        log = self.scratch / f"{len(self.started)}.log"
        service = runs_until_stopped(command)
        # With no driver modules, no radio of this machine is touched.
        environment = os.environ | {
            "HOME": str(self.home), "ROOT": str(ROOT), "SOAPY_SDR_ROOT": str(self.scratch), "TZ": "UTC"}
        with log.open("wb") as output:
            process = subprocess.Popen(
                ["bash", "-e", "-o", "pipefail", "-c", f"exec {command}" if service else command],
                cwd=self.home, env=environment, stdin=subprocess.DEVNULL, stdout=output, stderr=output)
        self.started.append(Started(command, process, log))
        if not service:
            self.started[-1].expect_success()
        return self.started[-1]

    def expect(self, text: str) -> None:
        deadline = time.monotonic() + PATIENCE_S
        while True:
            may_print_more = any(each.process.poll() is None for each in self.latest)
            printed = "".join(each.printed() for each in self.latest)
            missing = [line for line in text.splitlines() if not shows(printed, line)]
            if not missing:
                return
            if not may_print_more or time.monotonic() > deadline:
                raise StalePage(f"the page shows\n{missing[0]}\nbut the commands printed\n{printed}")
            time.sleep(0.1)

    def follow(self, page: Path) -> None:
        text = page.read_text()
        if re.search(r"^ {4,}sarlut ", BLOCK.sub("", text), re.MULTILINE):
            raise StalePage("a command stands outside an sh block, where it would not be run")
        if page.name in BELONGINGS:
            self.type(BELONGINGS[page.name])
        for block in BLOCK.finditer(text):
            kind, body = block[2], re.sub(f"^{block[1]}", "", block[3], flags=re.MULTILINE)
            lead = text[:block.start()].rstrip().rsplit("\n\n", 1)[-1]
            if kind == "sh":
                self.latest = [self.type(with_stand_ins(line)) for line in body.replace("\\\n", "").splitlines()]
            elif kind == "text":
                self.expect(body)
            elif name := re.search(r"\b(as|to)\s+`([\w./-]+\.(?:toml|geojson|csv))`", lead):
                with (self.home / name[2]).open("w" if name[1] == "as" else "a") as file:
                    file.write(with_stand_ins(body))
            else:
                raise StalePage(f"nothing says what to do with this block:\n{body}")
        if not self.latest:
            raise StalePage("it has no commands")
        for each in reversed(self.started):
            each.process.send_signal(signal.SIGINT)
            each.expect_success()

    def leave(self) -> None:
        for each in self.started:
            each.process.kill()
            each.process.wait()


def anchors(page: Path) -> set[str]:
    headings = re.findall(r"^#+ (.*)", BLOCK.sub("", page.read_text()), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def broken_links(docs: Path) -> list[str]:
    broken = []
    for page in [docs.parent / "README.md", *sorted(docs.rglob("*.md"))]:
        for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", BLOCK.sub("", page.read_text())):
            target = page.parent / path if path else page
            if not target.exists() or (anchor and anchor not in anchors(target)):
                broken.append(f"{page}: the link to {path}#{anchor} leads nowhere")
    return broken


def unknown_options(page: Path, help_text: str) -> list[str]:
    """Those that the prose and the tables name."""
    spans = re.findall(r"`((?:--|sarlut )[^`]*)`", BLOCK.sub("", page.read_text()))
    named = {option for span in spans for option in re.findall(r"--[a-z][a-z0-9-]*", span)}
    return [f"{page}: no command has the option {option}" for option in sorted(named)
            if not re.search(option + r"(?![\w-])", help_text)]


def all_help(*command: str) -> str:
    text = subprocess.run(["sarlut", *command, "--help"], check=True, capture_output=True, text=True).stdout
    below = re.findall(r"^  ([a-z-]+) ", text.partition("Subcommands:")[2], re.MULTILINE)
    return text + "".join(all_help(*command, name) for name in below)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--docs", type=Path, default=ROOT / "docs")
    parser.add_argument("pages", nargs="*", help="such as beacon.md; by default all")
    arguments = parser.parse_args()
    tasks = arguments.docs / "tasks"
    faults = broken_links(arguments.docs)
    help_text = all_help()
    for page in [tasks / name for name in arguments.pages or sorted(os.listdir(tasks))]:
        faults += unknown_options(page, help_text)
        start_s = time.monotonic()
        with tempfile.TemporaryDirectory() as scratch:
            reader = Reader(Path(scratch))
            try:
                reader.follow(page)
                print(f"{page.name}: {len(reader.started)} commands in {time.monotonic() - start_s:.0f} s")
            except (StalePage, subprocess.TimeoutExpired) as fault:
                faults.append(f"{page}: {fault}")
            finally:
                reader.leave()
    for text in faults:
        print(text, file=sys.stderr)
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
