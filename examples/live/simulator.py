"""A simulated range: a positioner and a four-port network analyser, each an SCPI server on a free port of 127.0.0.1."""
import random
import re
import socketserver
import threading

from antenna import transmission

# The mast is in the way beyond this θ, and the positioner stops up to this far from where it is sent. In degrees.
MAST = 150
SLOP = 1
# The RMS of each part of a reading's noise, about 50 dB under the readings.
NOISE = 2e-5


class Refusal(Exception):
    """Its arguments are the code and the text of an SCPI error."""


def header_pattern(header):
    """From a manual's notation: lower case and what is in brackets may be left out, and # is a number."""
    pattern = re.escape(header).replace(r"\[", "(?:").replace(r"\]", ")?")
    pattern = re.sub("[a-z]+", r"(?:\g<0>)?", pattern).replace(r"\#", r"(\d*)")
    return re.compile(f":?{pattern}", re.IGNORECASE)


def listed(numbers):
    return ",".join(f"{number:+.11E}" for number in numbers)


class Device:
    """A handler takes the numbers in its header, and then its arguments. That of a query gives the answer."""

    def __init__(self, model, commands):
        self.errors = []
        common = {
            "*IDN?": lambda: f"nearfar,{model},0,1",
            "*CLS": self.errors.clear,
            "*OPC?": lambda: "+1",
            "SYSTem:ERRor[:NEXT]?": lambda: '{:+d},"{}"'.format(*self.errors.pop(0) if self.errors else (0, "No error")),
        }
        self.commands = [(header_pattern(header), handler) for header, handler in {**common, **commands}.items()]

    def execute(self, line):
        """As on an instrument, a command that fails has no answer, and leaves an entry in the error queue."""
        header, _, rest = line.strip().partition(" ")
        arguments = [word.strip(" '\"") for word in rest.split(",") if word]
        try:
            for pattern, handler in self.commands:
                if match := pattern.fullmatch(header):
                    return handler(*[int(number or 1) for number in match.groups()], *arguments)
            raise Refusal(-113, "Undefined header")
        except Refusal as refusal:
            self.errors.append(refusal.args)
        except (TypeError, ValueError, LookupError):
            self.errors.append((-224, "Illegal parameter value"))


class Positioner(Device):
    def __init__(self):
        self.angles = (0, 0)
        self.random = random.Random(1)
        super().__init__("Simulated positioner", {"MOVE": self.move, "POSition?": lambda: listed(self.angles)})

    def move(self, theta, phi):
        if not 0 <= float(theta) <= MAST:
            raise Refusal(-222, "Data out of range")
        self.angles = [round(float(angle) + self.random.uniform(-SLOP, SLOP), 3) for angle in (theta, phi)]


class Analyser(Device):
    """One channel, with a sweep by segments. Its data are those of the last sweep, wherever the probe has gone since."""

    def __init__(self, positioner):
        self.positioner = positioner
        self.random = random.Random(2)
        self.parameters, self.traces, self.segments = {}, {}, []
        self.selected = None
        self.by_segments = False
        super().__init__("Simulated network analyser", {
            "CALCulate#:PARameter:DELete:ALL": lambda _: self.parameters.clear(),
            "CALCulate#:PARameter[:DEFine]:EXTended": self.define,
            "CALCulate#:PARameter:SELect": self.select,
            "CALCulate#:DATA?": self.data,
            "CALCulate#:X[:VALues]?": lambda _: listed(self.frequencies()),
            "FORMat[:DATA]": lambda kind, digits=0: self.only("ASCii", kind),
            "TRIGger[:SEQuence]:SOURce": lambda source: self.only("IMMediate", source),
            "SENSe#:AVERage[:STATe]": lambda _, state: self.only("OFF", state),
            "SENSe#:SEGMent#:DELete:ALL": lambda *_: self.segments.clear(),
            "SENSe#:SEGMent#:ADD": lambda _, n: self.segments.insert(n - 1, dict(on=False, start=1e7, stop=1e7, points=21)),
            "SENSe#:SEGMent#[:STATe]": lambda _, n, state: self.segments[n - 1].update(on=state.upper() in ("ON", "1")),
            "SENSe#:SEGMent#:FREQuency:STARt": lambda _, n, hertz: self.segments[n - 1].update(start=float(hertz)),
            "SENSe#:SEGMent#:FREQuency:STOP": lambda _, n, hertz: self.segments[n - 1].update(stop=float(hertz)),
            "SENSe#:SEGMent#:SWEep:POINts": lambda _, n, points: self.segments[n - 1].update(points=int(points)),
            "SENSe#:SWEep:TYPE": self.set_type,
            "SENSe#:SWEep:MODE": self.set_mode,
        })

    @staticmethod
    def only(keyword, given):
        if not header_pattern(keyword).fullmatch(given):
            raise Refusal(-224, "Illegal parameter value")

    def define(self, _, name, parameter):
        if not re.fullmatch("S[34][12]", parameter):
            raise Refusal(-224, "Illegal parameter value")
        self.parameters[name] = (int(parameter[1]), int(parameter[2]))

    def select(self, _, name):
        if name not in self.parameters:
            raise Refusal(-224, "Illegal parameter value")
        self.selected = name

    def set_type(self, _, kind):
        self.only("SEGMent", kind)
        self.by_segments = True

    def set_mode(self, _, mode):
        if mode.upper() == "HOLD":
            return
        self.only("SINGle", mode)
        self.traces = {name: [self.read(*ports, hertz) for hertz in self.frequencies()] for name, ports in self.parameters.items()}

    def frequencies(self):
        active = [segment for segment in self.segments if segment["on"]]
        if not (self.by_segments and active):
            raise Refusal(-221, "Settings conflict")
        return [
            segment["start"] + (segment["stop"] - segment["start"]) * i / max(segment["points"] - 1, 1)
            for segment in active
            for i in range(segment["points"])
        ]

    def read(self, receiver, source, frequency):
        noise = complex(self.random.gauss(0, NOISE), self.random.gauss(0, NOISE))
        return transmission(source, frequency, *self.positioner.angles)[receiver - 3] + noise

    def data(self, _, kind):
        self.only("SDATA", kind)
        return listed(part for value in self.traces[self.selected] for part in (value.real, value.imag))


def serve(device):
    """Serves a device from a thread that ends with the program, and gives its address."""

    class Connection(socketserver.StreamRequestHandler):
        def handle(self):
            for line in self.rfile:
                answer = device.execute(line.decode("ascii", "replace"))
                if answer is not None:
                    self.wfile.write(f"{answer}\n".encode("ascii"))

    server = socketserver.TCPServer(("127.0.0.1", 0), Connection)
    threading.Thread(target=server.serve_forever, daemon=True).start()
    return "{}:{}".format(*server.server_address)


def start():
    """Gives the addresses of the analyser and of the positioner."""
    positioner = Positioner()
    return serve(Analyser(positioner)), serve(positioner)


if __name__ == "__main__":
    print("--analyser {} --positioner {}".format(*start()), flush=True)
    threading.Event().wait()
