"""Stands in for a positioner and a receiver: a short dipole along z at the origin, at 3 GHz, with noise at −50 dB."""
import cmath
import math
import random

WAVENUMBER = 2 * math.pi * 3e9 / 299792458
noise = random.Random(1)


def move_and_read(theta, phi, radius):
    kr = WAVENUMBER * radius
    etheta = 1j * math.sin(math.radians(theta)) * (1 + 1 / (1j * kr) - 1 / kr**2) * cmath.exp(-1j * kr) / radius
    hiss = [complex(noise.gauss(0, 1), noise.gauss(0, 1)) * 0.0013 / radius for _ in range(2)]
    return etheta + hiss[0], hiss[1]
