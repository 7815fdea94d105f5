"""A network analyser and a positioner, each of which speaks SCPI on a raw socket."""
import socket

# In seconds. It must outlast the slowest sweep and the longest move.
TIMEOUT = 300
OUT_OF_RANGE = -222


class InstrumentError(Exception):
    """An entry of an instrument's error queue."""

    def __init__(self, address, entry):
        super().__init__(f"{address}: {entry}")
        self.code = int(entry.split(",")[0])


class Instrument:
    def __init__(self, address):
        host, _, port = address.partition(":")
        self.address = address
        self.socket = socket.create_connection((host, int(port or 5025)), TIMEOUT)
        # Short commands would otherwise each wait for the one before to be acknowledged.
        self.socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self.answers = self.socket.makefile(encoding="ascii")
        self.write("*CLS")

    def write(self, command):
        self.socket.sendall(f"{command}\n".encode("ascii"))

    def query(self, command):
        self.write(command)
        answer = self.answers.readline()
        if not answer:
            raise ConnectionError(f"{self.address} closed the connection")
        return answer.strip()

    def numbers(self, command):
        return [float(word) for word in self.query(command).split(",")]

    def finish(self):
        """Waits for all that was asked, and raises the first error. SCPI reports none unless it is asked to."""
        self.query("*OPC?")
        entry = self.query("SYST:ERR?")
        if int(entry.split(",")[0]) != 0:
            self.write("*CLS")
            raise InstrumentError(self.address, entry)


class Analyser(Instrument):
    """In the commands of Keysight's PNA. There is no preset, so the power and the IF bandwidth stay as they were set."""

    def __init__(self, address, parameters):
        super().__init__(address)
        self.parameters = parameters
        self.frequencies = None

        self.write("CALC:PAR:DEL:ALL")
        for parameter in parameters:
            self.write(f"CALC1:PAR:DEF:EXT 'scan_{parameter}','{parameter}'")
        self.write("FORM:DATA ASC,0")
        self.write("TRIG:SOUR IMM")
        self.write("SENS1:SWE:MODE HOLD")
        # An average over sweeps would mix one position with the last.
        self.write("SENS1:AVER OFF")
        self.finish()

    def tune(self, frequencies):
        """One segment of one point for each frequency, so that they need not be evenly spaced."""
        self.write("SENS1:SEGM:DEL:ALL")
        for number, frequency in enumerate(sorted(frequencies), start=1):
            segment = f"SENS1:SEGM{number}"
            self.write(f"{segment}:ADD")
            self.write(f"{segment}:SWE:POIN 1")
            self.write(f"{segment}:FREQ:STAR {frequency}")
            self.write(f"{segment}:FREQ:STOP {frequency}")
            self.write(f"{segment}:STAT ON")
        self.write("SENS1:SWE:TYPE SEGM")
        self.finish()
        self.frequencies = frequencies

    def sweep(self, frequencies):
        """Gives the frequencies that were really swept, and for each parameter a list of [re, im]."""
        if frequencies != self.frequencies:
            self.tune(frequencies)
        self.write("SENS1:SWE:MODE SING")
        self.finish()

        traces = {}
        for parameter in self.parameters:
            self.write(f"CALC1:PAR:SEL 'scan_{parameter}'")
            parts = self.numbers("CALC1:DATA? SDATA")
            traces[parameter] = list(zip(parts[0::2], parts[1::2]))
        return self.numbers("CALC1:X?"), traces


class Positioner(Instrument):
    """Positioners share no set of commands: put your controller's in place of MOVE and POS?."""

    def move(self, theta, phi):
        """Gives the θ and φ at which it stopped, in degrees, or None if it cannot go there."""
        self.write(f"MOVE {theta},{phi}")
        try:
            self.finish()
        except InstrumentError as error:
            if error.code == OUT_OF_RANGE:
                return None
            raise
        return self.numbers("POS?")
