"""Compare the codecs, the MIPS compressors and `factor` with the expected values: check_codecs.py THARSIS SHARED."""
import hashlib
import json
import subprocess
import sys
from pathlib import Path

EXACT_CODECS = ["lzw", "z78", "myz"]
# In a smaller file, a few bytes of header outweigh the coding.
BWT_TARGET_ABOVE_BYTES = 100_000
BWT_LIMIT_OVER_BZIP2 = 1.02

tharsis, shared = sys.argv[1], Path(sys.argv[2])
expected = json.loads((shared / "codecs" / "expected.json").read_text())
files = [shared / "data" / name for name in expected]


def output(*arguments, stdin=None):
    return subprocess.run([tharsis, *arguments], input=stdin, stdout=subprocess.PIPE, check=True).stdout


def codec_problems(path, wanted):
    packed = {codec: output("compress", path, "--codec", codec, "-o", "-") for codec in [*EXACT_CODECS, "bwt"]}
    for codec, file in packed.items():
        if output("decompress", "-", "--codec", codec, stdin=file) != path.read_bytes():
            yield f"{codec} does not round-trip"
    for codec in EXACT_CODECS:
        if hashlib.sha256(packed[codec]).hexdigest() != wanted[codec]["sha256"]:
            yield f"{codec} has the wrong digest"
    size, bzip2_size = len(packed["bwt"]), wanted["bzip2_9_bytes"]
    limit = bzip2_size - 1 if path.name == "bible.txt" else int(bzip2_size * BWT_LIMIT_OVER_BZIP2)
    if wanted["bytes"] > BWT_TARGET_ABOVE_BYTES and size > limit:
        yield f"bwt writes {size} bytes, more than {limit}"


def factor_problems(path, wanted):
    for name, count in wanted.get("phrases", {}).items():
        method = name.removesuffix("_reversed")
        direction = [] if method == name else ["--reverse"]
        found = json.loads(output("factor", path, "--method", method, *direction, "--json"))["phrases"]
        if found != count:
            yield f"{name} has {found} phrases, not {count}"


wrong = [
    f"{path.name}: {problem}"
    for path in files
    for problems in [codec_problems, factor_problems]
    for problem in problems(path, expected[path.name])
]
for codec in EXACT_CODECS:
    if subprocess.call([tharsis, "verify", "--codec", codec, *files]) != 0:
        wrong.append(f"verify --codec {codec} fails")
sys.exit("\n".join(wrong) or None)
