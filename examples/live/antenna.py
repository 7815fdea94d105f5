"""The antenna on the simulated range: two short dipoles, whose near field is a closed form."""
import cmath
import math

RADIUS = 0.5
# The position in metres and the direction of the dipole at each of the analyser's ports.
DIPOLES = {1: ((0.008, 0, 0), (0, 0, 1)), 2: ((0, 0, 0.008), (0, 1, 0))}
# The S-parameter of a dipole's broadside field at 1 m.
LEVEL = 0.008


def dot(a, b):
    return sum(x * y for x, y in zip(a, b))


def transmission(port, frequency, theta, phi):
    """From a port to the probe's θ and φ channels, with the probe at these angles in degrees."""
    theta, phi = math.radians(theta), math.radians(phi)
    outward = (math.sin(theta) * math.cos(phi), math.sin(theta) * math.sin(phi), math.cos(theta))
    along_theta = (math.cos(theta) * math.cos(phi), math.cos(theta) * math.sin(phi), -math.sin(theta))
    along_phi = (-math.sin(phi), math.cos(phi), 0)

    position, moment = DIPOLES[port]
    offset = [RADIUS * x - x0 for x, x0 in zip(outward, position)]
    distance = math.hypot(*offset)
    ray = [x / distance for x in offset]

    # E ∝ exp(−jkR)/R · [(1 + u + u²)·p − (1 + 3u + 3u²)·(p·R̂)·R̂], with u = 1/(jkR).
    jkr = 2j * math.pi * frequency / 299792458 * distance
    u = 1 / jkr
    field = [(1 + u + u**2) * p - (1 + 3 * u + 3 * u**2) * dot(moment, ray) * x for p, x in zip(moment, ray)]
    return [LEVEL * cmath.exp(-jkr) / distance * dot(field, channel) for channel in (along_theta, along_phi)]
