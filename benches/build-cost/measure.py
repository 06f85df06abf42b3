#!/usr/bin/env python3
"""Times builds of small crates: from clean, and after an edit to the grammar.

Each calculator is the benchmark's own, but for lalrpop's. Downloads are off the clock.
Leftward is the last commit, as a git dependency, which cargo builds as it does the published peers.
`by-path` is the working tree, for which cargo also fills its incremental cache.
"""

import argparse
import json
import os
import resource
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass, replace
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent.parent
ARITH = HERE.parent / "src" / "arith"
LEFTWARD = f"leftward = {{ git = {json.dumps(ROOT.as_uri())} }}"
BY_PATH = f"leftward = {{ path = {json.dumps(str(ROOT))} }}"


@dataclass
class Crate:
    dependencies: str
    grammar: Path
    parse: str = "grammar::eval(&input).is_some()"


CRATES = {
    "leftward": Crate(LEFTWARD, ARITH / "levels.rs"),
    "by-path": Crate(BY_PATH, ARITH / "levels.rs"),
    "peg": Crate('peg = "0.8"', ARITH / "peg.rs"),
    "logos": Crate('logos = "0.16"', ARITH / "logos.rs"),
    "pest": Crate('pest = "2"\npest_derive = "2"', ARITH / "pest.rs"),
    "chumsky": Crate('chumsky = "0.14"', ARITH / "chumsky.rs"),
    "lalrpop": Crate(
        'lalrpop-util = { version = "0.23", features = ["lexer", "unicode"] }\n'
        '[build-dependencies]\nlalrpop = "0.23"',
        HERE / "calc.lalrpop",
        "grammar::SumParser::new().parse(&input).is_ok()",
    ),
    "lua": Crate(LEFTWARD, ROOT / "examples/lua/grammar.rs", "grammar::lua::chunk(&input).is_ok()"),
    "c11": Crate(
        LEFTWARD, ROOT / "tests/c11/grammar.rs", "grammar::c11::translation_unit(&input).is_ok()"
    ),
    "java": Crate(
        LEFTWARD, ROOT / "examples/java/grammar.rs", "grammar::java::CompilationUnit(&input).is_ok()"
    ),
}


def write_crate(crate: Crate, folder: Path) -> Path:
    """Returns the path of the crate's copy of its grammar."""
    source = folder / "src"
    source.mkdir(parents=True)
    (folder / "Cargo.toml").write_text(
        '[package]\nname = "sample"\nedition = "2024"\n[workspace]\n'
        f"[dependencies]\n{crate.dependencies}\n"
    )
    module = "mod grammar;"
    if crate.grammar.suffix == ".lalrpop":
        module = "lalrpop_util::lalrpop_mod!(grammar);"
        (folder / "build.rs").write_text("fn main() { lalrpop::process_src().unwrap() }")
    (source / "main.rs").write_text(
        f"{module}\nmod numbers;\nfn main() {{\n"
        "    let input = std::io::read_to_string(std::io::stdin()).unwrap();\n"
        f'    println!("{{}}", {crate.parse});\n}}\n'
    )
    shutil.copy(ARITH / "numbers.rs", source)
    return Path(shutil.copy(crate.grammar, source / f"grammar{crate.grammar.suffix}"))


def processor_seconds() -> float:
    """The time that all finished child processes have spent on any core."""
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def cargo(command: list[str], folder: Path) -> tuple[float, float]:
    """Returns the seconds that the command took, by the clock and on the processor."""
    environment = dict(os.environ, CARGO_TARGET_DIR=str(folder / "target"), RUSTC_WRAPPER="")
    start, spent = time.perf_counter(), processor_seconds()
    done = subprocess.run(
        ["cargo", *command], cwd=folder, env=environment, capture_output=True, text=True
    )
    if done.returncode != 0:
        sys.exit(f"cargo {command[0]} failed for {folder.name}:\n{done.stderr}")
    return time.perf_counter() - start, processor_seconds() - spent


def build_twice(crate: Crate, folder: Path, build: list[str]) -> tuple[float, ...]:
    """The seconds of a clean build, and of one after the division operator is respelt."""
    grammar = write_crate(crate, folder)
    cargo(["fetch"], folder)
    clean = cargo(build, folder)
    before = grammar.read_text()
    after = before.replace('"/"', '"`"').replace("b'/'", "b'`'")
    if after == before:
        sys.exit(f"{crate.grammar} has no division operator to edit")
    grammar.write_text(after)
    return *clean, *cargo(build, folder)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("crates", nargs="*", help=f"any of: {' '.join(CRATES)} (default: all)")
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--release", action="store_true", help="optimised builds, not debug ones")
    parser.add_argument("--rev", help="the commit of leftward to build with (default: the last)")
    options = parser.parse_args()
    if options.rounds < 1 or not set(options.crates) <= set(CRATES):
        parser.error(f"give at least one round, and crates among: {' '.join(CRATES)}")

    build = ["build", "--release"] if options.release else ["build"]
    times: dict[str, list[tuple[float, ...]]] = {name: [] for name in options.crates or CRATES}
    for _ in range(options.rounds):
        for name, samples in times.items():
            crate = CRATES[name]
            if options.rev and crate.dependencies == LEFTWARD:
                pinned = LEFTWARD.replace(" }", f", rev = {json.dumps(options.rev)} }}")
                crate = replace(crate, dependencies=pinned)
            with tempfile.TemporaryDirectory() as scratch:
                samples.append(build_twice(crate, Path(scratch) / name, build))

    print("| crate | clean build, s | its CPU s | after a grammar edit, s | its CPU s |")
    print("|---|--:|--:|--:|--:|")
    for name, samples in times.items():
        medians = (f"{statistics.median(column):6.2f}" for column in zip(*samples))
        print(f"| {name:8} | {' | '.join(medians)} |")


if __name__ == "__main__":
    main()
