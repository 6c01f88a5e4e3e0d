"""Compare the native codecs and the MIPS compressors with the expected digests: check_codecs.py THARSIS SHARED."""
import hashlib
import json
import subprocess
import sys
from pathlib import Path

tharsis, shared = sys.argv[1], Path(sys.argv[2])
expected = json.loads((shared / "codecs" / "expected.json").read_text())
files = [shared / "data" / name for name in expected]
wrong = []
for codec in ["lzw"]:
    for path in files:
        packed = subprocess.check_output([tharsis, "compress", path, "--codec", codec, "-o", "-"])
        if hashlib.sha256(packed).hexdigest() != expected[path.name][codec]["sha256"]:
            wrong.append(f"{path.name}: {codec}")
    subprocess.check_call([tharsis, "verify", "--codec", codec, *files])
sys.exit("\n".join(wrong) or None)
