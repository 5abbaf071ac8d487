#!/usr/bin/env python3
"""Runs one-dish stations in real time, each in a network namespace of its own, and scores what a follower locates.

Usage: bench/network/four_stations.py [--scene NAME] [--keep FOLDER]

It needs nats-server, openssl, iproute2 and user namespaces, and touches none of the host's interfaces. The stations
share their bursts over TLS, and the second one's link is down for a minute. The scene is NAME-*.h5 with
NAME.truth.json, as `sarlut simulate` writes it; by default one is made. It exits with 1 where a target is missed.
"""

import argparse
import json
import math
import os
import signal
import statistics
import subprocess
import sys
import tempfile
import time
from contextlib import ExitStack
from datetime import datetime, timezone
from pathlib import Path
from typing import Any

Record = dict[str, Any]

SARLUT = os.environ.get("SARLUT", str(Path(__file__).resolve().parents[2] / "build/bin/sarlut"))
SITES = ["-15.86,-47.9,1060", "-23.55,-46.63,760", "-12.97,-38.5,20", "-30.03,-51.2,10"]
SERVER = "10.77.0.1"
STREAM = f"nats://{SERVER}:4222/bench"
CUT_FROM_S, CUT_UNTIL_S = 150, 210


def run(*command: object) -> None:
    subprocess.run([str(word) for word in command], check=True, stdout=subprocess.DEVNULL)


def start(stack: ExitStack, log: str, *command: object) -> "subprocess.Popen[bytes]":
    process = subprocess.Popen([str(word) for word in command], stdout=stack.enter_context(open(log, "wb")),
                               stderr=subprocess.STDOUT)
    stack.callback(process.kill)
    return process


def records(path: str) -> list[Record]:
    return [json.loads(line) for line in Path(path).read_text().splitlines()]


def seconds(text: str) -> float:
    return datetime.fromisoformat(text[:26] + "+00:00").timestamp()


def start_server(stack: ExitStack) -> None:
    run("ip", "link", "set", "lo", "up")
    run("ip", "address", "add", SERVER, "dev", "lo")
    run("openssl", "req", "-x509", "-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256", "-nodes", "-subj",
        f"/CN={SERVER}", "-addext", f"subjectAltName=IP:{SERVER}", "-keyout", "key.pem", "-out", "cert.pem")
    Path("password").write_text(password := os.urandom(12).hex())
    start(stack, "nats.log", "nats-server", "-a", SERVER, "-js", "-sd", "store", "--user", "bench", "--pass", password,
          "--tls", "--tlscert", "cert.pem", "--tlskey", "key.pem")


def make_namespace(stack: ExitStack, number: int) -> list[str]:
    """Returns the words that run a command in it."""
    holder = start(stack, os.devnull, "unshare", "--net", "sleep", "infinity")
    while os.readlink(f"/proc/{holder.pid}/ns/net") == os.readlink("/proc/self/ns/net"):
        time.sleep(0.02)
    inside = ["nsenter", "--target", str(holder.pid), "--net"]
    run("ip", "link", "add", f"link{number}", "type", "veth", "peer", "name", "uplink", "netns", holder.pid)
    run("ip", "address", "add", f"10.77.{number}.1/24", "dev", f"link{number}")
    run("ip", "link", "set", f"link{number}", "up")
    for command in (f"address add 10.77.{number}.2/24 dev uplink", "link set uplink up", "link set lo up",
                    f"route add {SERVER} via 10.77.{number}.1"):
        run(*inside, "ip", *command.split())
    return inside


def describe(capture: Path) -> Record:
    run(SARLUT, "convert", capture, "head.sigmf-meta", "--duration", 0.01, "--no-bursts", "--force")
    return dict(json.loads(Path("head.sigmf-meta").read_text())["global"])


def write_config(number: int, capture: Path, facts: Record, on_air: float) -> None:
    lon, lat, height = facts["core:geolocation"]["coordinates"]
    when = datetime.fromtimestamp(on_air, timezone.utc).strftime("%Y-%m-%dT%H:%M:%SZ")
    Path(f"{number}.toml").write_text(f"""out = "station{number}"
[station]
id = {facts["sarlut:station_id"]}
site = [{lat}, {lon}, {height}]
[network]
address = "{STREAM}"
user = "bench"
password_file = "password"
ca_file = "cert.pem"
[[radio]]
name = "dish"
device = "driver=sarlut,capture={capture},on_air={when}"
rate = {facts["core:sample_rate"]}
center = "1544.1MHz"
link = "meo"
satellite = {facts["sarlut:norad_id"]}
beacons = "first"
""")


def play(captures: list[Path]) -> list[float]:
    """Returns for each line of the follower's locations the seconds into the scene at which it was there."""
    with ExitStack() as stack:
        start_server(stack)
        namespaces = [make_namespace(stack, number) for number in range(1, len(captures) + 1)]
        facts = [describe(capture) for capture in captures]
        Path("orbits.tle").write_text("".join(each["sarlut:orbits"] for each in facts))
        place = "{hex_id},{lat_deg},{lon_deg},{height_m}".format(**facts[0]["sarlut:reference_beacons"][0])
        follower = start(stack, "locate.log", SARLUT, "locate", STREAM, "--follow", "--out", "located",
                         "--user", "bench", "--password-file", "password", "--ca-file", "cert.pem",
                         "--orbits", "orbits.tle", "--reference-beacon", place)
        on_air = round(time.time()) + 10
        stations = []
        for number, (capture, own, inside) in enumerate(zip(captures, facts, namespaces), 1):
            write_config(number, capture, own, on_air)
            stations.append(start(stack, f"{number}.log", *inside, SARLUT, "run", "--config", f"{number}.toml"))
        found_s: list[float] = []
        switches = [(CUT_UNTIL_S, "up"), (CUT_FROM_S, "down")]
        time.sleep(on_air - time.time())
        locations = stack.enter_context(open("located/locations.jsonl", "rb"))
        end = math.inf
        while time.time() < end:
            time.sleep(0.05)
            found_s += [time.time() - on_air] * locations.read().count(b"\n")
            if switches and time.time() - on_air > switches[-1][0]:
                run("ip", "link", "set", "link2", switches.pop()[1])
            if all(station.poll() is not None for station in stations):
                end = min(end, time.time() + 5)
        follower.send_signal(signal.SIGINT)
        follower.wait()
    return found_s


def distance_km(one: Record, other: Record) -> float:
    def point(place: Record) -> list[float]:
        lat, lon = math.radians(place["lat"]), math.radians(place["lon"])
        return [math.cos(lat) * math.cos(lon), math.cos(lat) * math.sin(lon), math.sin(lat)]

    return 6371 * math.dist(point(one), point(other))


def score(truth: Record, found_s: list[float], stations: int) -> bool:
    beacons = {beacon["hex_id"]: beacon for beacon in truth["beacons"] if not beacon.get("reference")}
    heard = [records(f"station{number}/bursts.jsonl") for number in range(1, stations + 1)]
    arrived = {(burst["station_id"], burst["hex_id"], burst["time"]) for burst in records("located/bursts.jsonl")}
    lost = sum((burst["station_id"], burst["hex_id"], burst["time"]) not in arrived for own in heard for burst in own)
    # For each beacon: each burst's time by its station's clock, and its seconds into the scene.
    sent: dict[str, list[tuple[float, float]]] = {}
    for own in heard:
        for burst in own:
            at = seconds(burst["time"])
            sent.setdefault(burst["hex_id"], []).append((at, at - seconds(own[0]["input_start"])))
    calibrated_s = min(min(into for _, into in bursts) for hex_id, bursts in sent.items() if hex_id not in beacons)

    held, final_km, final_held = [], {}, {}
    delays_s: dict[tuple[str, int], float] = {}
    for location, at_s in zip(records("located/locations.jsonl"), found_s):
        hex_id = location["hex_id"]
        error_km = distance_km(location["positions"][0], beacons[hex_id])
        held.append(error_km <= location["expected_error_km"])
        burst_s = min(into for at, into in sent[hex_id] if abs(at - seconds(location["time"])) < 2)
        if burst_s - min(into for _, into in sent[hex_id]) <= 300:
            final_km[hex_id], final_held[hex_id] = error_km, held[-1]
        # With a link down, a transmission may have too few channels until that is back.
        waited = CUT_FROM_S - 3 < burst_s < CUT_UNTIL_S + 10 and at_s > CUT_UNTIL_S
        if burst_s > calibrated_s and not waited:
            delays_s.setdefault((hex_id, round(burst_s)), at_s - burst_s)

    within = sum(error_km <= 5 for error_km in final_km.values()) / len(beacons)
    delays = sorted(delays_s.values())
    figures = [
        (f"{within:.0%} of {len(beacons)} beacons within 5 km after five minutes, "
         f"median {statistics.median(final_km.values()):.2f} km", within >= 0.9),
        (f"the radius held {statistics.mean(held):.0%} of {len(held)} positions, "
         f"and {statistics.mean(final_held.values()):.0%} after five minutes", statistics.mean(held) >= 0.9),
        (f"from a burst to its first position: median {statistics.median(delays):.1f} s, "
         f"at most {delays[-1]:.1f} s, of {len(delays)}", delays[-1] <= 5),
        (f"{lost} of {sum(map(len, heard))} bursts did not reach the follower", lost == 0),
    ]
    for text, is_met in figures:
        print("ok     " if is_met else "MISSED ", text)
    return all(is_met for _, is_met in figures)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--scene", type=lambda name: Path(name).resolve())
    parser.add_argument("--keep", type=Path, help="a new folder in which the logs and the results stay")
    parser.add_argument("--inside", action="store_true", help=argparse.SUPPRESS)
    options = parser.parse_args()
    if not options.inside:
        os.execvp("unshare", ["unshare", "--map-root-user", "--net", sys.executable, *sys.argv, "--inside"])
    os.environ["PATH"] += ":/usr/sbin"
    with tempfile.TemporaryDirectory() as scratch:
        if options.keep:
            options.keep.mkdir()
        os.chdir(options.keep or scratch)
        scene = options.scene or Path("scene").resolve()
        if not options.scene:
            run(SARLUT, "simulate", "scene.h5", "--link", "meo", "--duration", 345, "--beacons", 30,
                "--clock-error", 0.5, "--reference-beacons", 1, *(f"--station={site}" for site in SITES))
        captures = sorted(scene.parent.glob(f"{scene.name}-*.h5"))
        truth = json.loads(Path(f"{scene}.truth.json").read_text())
        return 0 if score(truth, play(captures), len(captures)) else 1


if __name__ == "__main__":
    sys.exit(main())
