"""Runs `nearfar measure`, and answers each of its requests from a positioner and a network analyser."""
import argparse
import json
import subprocess
import sys

import simulator
from instruments import Analyser, Positioner

# For each port of the antenna, the S-parameters from it to the probe's θ and φ channels.
PORTS = {"A": ("S31", "S41"), "B": ("S32", "S42")}


def answer(request, analyser, positioner):
    point = request["next"]
    reached = positioner.move(point["theta_deg"], point["phi_deg"])
    if reached is None:
        return {"skip": True}

    frequencies, traces = analyser.sweep(request["frequencies_hz"])
    readings = [
        {"frequency_hz": frequency, "port": port, "etheta": traces[theta][i], "ephi": traces[phi][i]}
        for port, (theta, phi) in PORTS.items()
        for i, frequency in enumerate(frequencies)
    ]
    return {"theta_deg": reached[0], "phi_deg": reached[1], "readings": readings}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--analyser", metavar="HOST:PORT", help="by default a simulated one")
    parser.add_argument("--positioner", metavar="HOST:PORT", help="by default a simulated one")
    parser.add_argument("command", nargs=argparse.REMAINDER, help="nearfar measure and its arguments")
    options = parser.parse_args()
    if not options.command:
        parser.error("give the command, such as: nearfar measure case.toml --target 0.01 --log scan.csv -o far.csv")
    if bool(options.analyser) != bool(options.positioner):
        parser.error("give both addresses, or neither: a real instrument cannot work with a simulated one")

    addresses = (options.analyser, options.positioner) if options.analyser else simulator.start()
    analyser = Analyser(addresses[0], [parameter for pair in PORTS.values() for parameter in pair])
    positioner = Positioner(addresses[1])

    with subprocess.Popen(options.command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as scan:
        for line in scan.stdout:
            message = json.loads(line)
            if "next" in message:
                print(json.dumps(answer(message, analyser, positioner)), file=scan.stdin, flush=True)
            for result in message.get("results", []):
                print(
                    f"{result['frequency_hz'] / 1e9:g} GHz, port {result['port']}: "
                    f"{result['samples']} positions, estimated error {result['estimated_error']:.4f}"
                )
    return scan.returncode


if __name__ == "__main__":
    sys.exit(main())
