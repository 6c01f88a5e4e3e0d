#!/usr/bin/env python3
"""Compares Tharsis with QEMU on the C programs in programs/.

usage: compare.py THARSIS [OPTIONS FOR `run`...]

NAME.in is a program's standard input, and NAME.args has its arguments, one a line.
ELF_CACHE=DIR keeps compiled files and QEMU's results between runs.
"""

import difflib
import functools
import hashlib
import itertools
import json
import os
import shutil
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple

PROGRAMS = Path(__file__).resolve().parent / "programs"
ARCHITECTURES = ["mipsel", "mips"]
LEVELS = ["-O0", "-O2", "-Os"]
# Flags that make gcc choose other instructions, and the programs where it does.
EXTRA_ROUNDS = {
    "-O2 -mbranch-likely": ["control", "float_compare"],
    "-O2 -march=mips32": ["bits", "float_convert"],
    "-O3 -ffast-math": ["libm"],
}
TIMEOUT_SECONDS = 60
MAX_DIFF_LINES = 20


class Broken(Exception):
    """A case that has no result to compare."""


class Case(NamedTuple):
    name: str
    architecture: str
    flags: str

    def __str__(self):
        return " ".join(self)

    def file(self, suffix):
        path = PROGRAMS / (self.name + suffix)
        return path.read_bytes() if path.exists() else b""


def compiler(architecture):
    return f"{architecture}-linux-gnu-gcc"


def qemu(architecture):
    return f"qemu-{architecture}"


def all_cases():
    rounds = [(source.stem, level) for source in sorted(PROGRAMS.glob("*.c")) for level in LEVELS]
    rounds += [(name, flags) for flags, names in EXTRA_ROUNDS.items() for name in names]
    return [Case(name, architecture, flags) for name, flags in rounds for architecture in ARCHITECTURES]


@functools.lru_cache(maxsize=None)
def version(tool):
    return subprocess.run([tool, "--version"], capture_output=True, check=True).stdout


def cache_key(case):
    tools = [version(compiler(case.architecture)), version(qemu(case.architecture))]
    inputs = [case.file(suffix) for suffix in (".c", ".in", ".args")]
    digest = hashlib.sha256(repr((tools, inputs)).encode()).hexdigest()[:12]
    return f"{case.name}-{case.architecture}{case.flags.replace(' ', '')}-{digest}"


def run(command, case, elf, env=None):
    """Runs `command` in a fresh folder that holds only prog.elf."""
    with tempfile.TemporaryDirectory() as folder:
        shutil.copy(elf, Path(folder) / "prog.elf")
        command = command + case.file(".args").decode().splitlines()
        try:
            done = subprocess.run(
                command, cwd=folder, env=env, input=case.file(".in"), capture_output=True, timeout=TIMEOUT_SECONDS
            )
        except subprocess.TimeoutExpired:
            raise Broken(f"{command[0]} did not finish in {TIMEOUT_SECONDS} seconds") from None
    # Latin-1 keeps every byte distinct.
    return {"status": done.returncode, "stdout": done.stdout.decode("latin-1"), "stderr": done.stderr.decode("latin-1")}


def reference(case, cache):
    """The compiled file, and what QEMU makes of it."""
    key = cache_key(case)
    elf, recorded = cache / f"{key}.elf", cache / f"{key}.json"
    if not (elf.exists() and recorded.exists()):
        source = PROGRAMS / f"{case.name}.c"
        command = [compiler(case.architecture), *case.flags.split(), "-static", source, "-o", elf, "-lm"]
        built = subprocess.run(command, capture_output=True, text=True)
        if built.returncode != 0:
            raise Broken(f"it does not compile:\n{built.stderr}")
        # Tharsis gives a program no environment.
        expected = run([shutil.which(qemu(case.architecture)), "prog.elf"], case, elf, env={})
        if expected["status"] < 0 or not expected["stdout"]:
            raise Broken(f"under QEMU it crashed or printed nothing:\n{expected['stderr']}")
        # An interrupted run must not leave half a result.
        partial = cache / f"{key}.{os.getpid()}.partial"
        partial.write_text(json.dumps(expected))
        partial.replace(recorded)
    return elf, json.loads(recorded.read_text())


def differences(case, cache, tharsis):
    """Lines that say how Tharsis departs from QEMU; none if it does not."""
    try:
        elf, expected = reference(case, cache)
        actual = run(tharsis, case, elf)
    except Broken as error:
        return str(error).splitlines()
    outputs = [result["stdout"].split("\n") for result in (expected, actual)]
    lines = list(itertools.islice(difflib.unified_diff(*outputs, "QEMU", "Tharsis", n=0, lineterm=""), MAX_DIFF_LINES))
    if actual["status"] != expected["status"]:
        lines.append(f"exit status {actual['status']}, but {expected['status']} under QEMU")
    return lines + actual["stderr"].splitlines()[:MAX_DIFF_LINES] if lines else []


def main():
    if len(sys.argv) < 2 or sys.argv[1].startswith("-"):
        sys.exit(__doc__)
    tools = [sys.argv[1]] + [tool(architecture) for tool in (compiler, qemu) for architecture in ARCHITECTURES]
    missing = [tool for tool in tools if not shutil.which(tool)]
    if missing:
        sys.exit(f"cannot find {', '.join(missing)}")
    tharsis = [os.path.abspath(shutil.which(sys.argv[1])), "run", *sys.argv[2:], "prog.elf", "--"]

    cases, failed = all_cases(), 0
    with tempfile.TemporaryDirectory() as scratch, ThreadPoolExecutor(os.cpu_count()) as pool:
        cache = Path(os.environ.get("ELF_CACHE") or scratch).resolve()
        cache.mkdir(parents=True, exist_ok=True)
        for case, lines in zip(cases, pool.map(lambda case: differences(case, cache, tharsis), cases)):
            if lines:
                failed += 1
                print(f"FAILED {case}", *lines, sep="\n    ", flush=True)
    print(f"{len(cases) - failed} passed, {failed} failed")
    sys.exit(1 if failed else 0)


if __name__ == "__main__":
    main()
