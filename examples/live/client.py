"""A live scan from Python: python3 client.py nearfar measure x.basis --target 0.01 --log scan.csv -o farfield.csv"""
import json
import subprocess
import sys

from instruments import move_and_read  # Yours: (θ, φ) in degrees, and r in metres, to the complex Eθ and Eφ.

with subprocess.Popen(sys.argv[1:], stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as scan:
    for line in scan.stdout:
        message = json.loads(line)
        if message.get("done"):
            print(f"{message['samples']} points, estimated error {message['estimated_error']:.4f}")
            break
        point = message["next"]
        etheta, ephi = move_and_read(point["theta_deg"], point["phi_deg"], point["r_m"])
        reading = {"etheta": [etheta.real, etheta.imag], "ephi": [ephi.real, ephi.imag]}
        print(json.dumps(reading), file=scan.stdin, flush=True)
sys.exit(scan.returncode)
