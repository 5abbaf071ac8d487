"""What a reader of the task pages has and a test has not: recordings, radios and the internet."""

import re

ORBITS = 'cat "$ROOT"/data/demo-orbits.tle "$ROOT"/data/demo-meo-orbits.tle >sarsat.tle'

# Shell commands that make the files which each page takes its reader to have.
BELONGINGS = {
    "pass.md": f"""
        {ORBITS}
        sarlut simulate mine.h5 --link leo-sarr --duration 240 --beacons 3
        sarlut convert mine.h5 mine.sigmf-meta --no-bursts
        mv mine.sigmf-data 2026-04-27_11-23-40_500000SPS_1544500000Hz.cs8""",
    "station.md": ORBITS,
    "several-stations.md": ORBITS,
}

SIMULATED_RADIO = "driver=sarlut,beacons=0,self_tests=1,cn0_dbhz=70,duration_s=6"

REPLACEMENTS = [
    (r"^sudo .*", "true"),
    (r"https://celestrak\.org/[^'\"]*", "sarsat.tle"),
    (r"driver=rtlsdr[\w,=]*", SIMULATED_RADIO),
    (r"^bias_tee = .*", ""),
    (r"^(sarlut (run|mcc serve) (?!.*--check).*)", r"\1 --listen 127.0.0.1:0"),
]


def with_stand_ins(text: str) -> str:
    text = re.sub(r" +# .*", "", text)
    for pattern, replacement in REPLACEMENTS:
        text = re.sub(pattern, replacement, text, flags=re.MULTILINE)
    if address := re.search(r"\w+://(?!127\.0\.0\.1\b)\S*", text):
        raise ValueError(f"{address[0]} needs a stand-in, as no test may reach another host")
    return text
