"""The progress line, as a terminal would show it. A pipe that stays open makes a run last."""

import fcntl
import json
import os
import pty
import re
import select
import signal
import struct
import subprocess
import termios
import time
from contextlib import suppress

from command import DULSE, HITS_HEADER, TIMEOUT, fasta, index, random_dna, write

ERASE = "\r\x1b[K"
READ = b">a\nGATTACA\n"


class Terminal:
    """Runs the command with both of its outputs on one terminal."""

    def __init__(self, words: str, columns: int = 80, kind: str = "xterm") -> None:
        self.screen, port = pty.openpty()
        fcntl.ioctl(port, termios.TIOCSWINSZ, struct.pack("4H", 24, columns, 0, 0))
        self.child = subprocess.Popen(
            [DULSE, *words.split()],
            stdin=subprocess.PIPE,
            stdout=port,
            stderr=port,
            env={**os.environ, "TERM": kind},
        )
        os.close(port)
        self.received = ""

    def receive(self) -> None:
        assert select.select([self.screen], [], [], TIMEOUT)[0]
        self.received += os.read(self.screen, 1 << 16).decode()

    def wait_for(self, phrase: str) -> None:
        while phrase not in self.received:
            self.receive()

    def finish(self, stdin: bytes = b"") -> str:
        """What remains on the screen."""
        self.child.communicate(stdin, timeout=TIMEOUT)
        with suppress(OSError):  # the end of a terminal's output
            while True:
                self.receive()
        os.close(self.screen)
        return "\n".join(line.split(ERASE)[-1] for line in self.received.split("\r\n"))


def test_each_command_shows_it_and_leaves_no_trace() -> None:
    runs = {
        "search -pGATTACA -k0": HITS_HEADER + "GATTACA\ta\t+\t0\t7\t0\t7=\n",
        "filter -pGATTACA -k0": READ.decode(),
        "index -o index": "",
    }
    terminals = {words: Terminal(words) for words in runs}
    for words, terminal in terminals.items():
        terminal.wait_for(f"{ERASE}dulse {words.split()[0]}: ")
        assert terminal.finish(READ) == runs[words]
        assert ": 0 s" not in terminal.received


def test_it_keeps_clear_of_messages() -> None:
    warned, failed = Terminal("filter -pACGT -k0 --stats"), Terminal("filter -pACGT -k0")
    warned.wait_for("dulse filter: ")
    warning, stats = warned.finish(b">a\nELFPIQ\n").splitlines()
    assert warning.startswith("dulse: warning: ")
    assert json.loads(stats)["records"] == 1
    failed.wait_for("dulse filter: ")
    assert re.fullmatch(r"dulse: error: .*\n", failed.finish(b"@a\nAC"))


def test_it_counts_bytes_fits_the_window_and_goes_at_an_interrupt() -> None:
    wide, narrow = Terminal("filter -pCC -k0"), Terminal("filter -pCC -k0", columns=10)
    assert wide.child.stdin
    wide.child.stdin.write(READ * 100_000)
    wide.child.stdin.flush()
    wide.wait_for(" s, 1.1 MB read")
    narrow.wait_for("dulse fil")
    for terminal in (wide, narrow):
        terminal.child.send_signal(signal.SIGTERM)
        assert terminal.child.wait(TIMEOUT) == -signal.SIGTERM
        assert terminal.finish() == ""
    assert max(map(len, narrow.received.split(ERASE))) == 9


def test_it_counts_the_work_in_an_index() -> None:
    """The search would take minutes, and its patterns are read at once."""
    index(stdin=fasta([("t", random_dna(4_000_000))]).encode())
    write("patterns", fasta([(str(i), random_dna(400, i + 1)) for i in range(3000)]))
    terminal = Terminal("search -f patterns -k120 --count -t1 index")
    terminal.wait_for(" s")
    while not re.search(r", [1-9]?\d% searched", terminal.received):
        terminal.receive()
    terminal.child.send_signal(signal.SIGTERM)
    assert terminal.finish() == "" and "MB read" not in terminal.received


def test_it_needs_a_capable_terminal() -> None:
    dumb = Terminal("filter -pCC -k0", kind="dumb")
    words = [DULSE, "filter", "-pCC", "-k0"]
    with subprocess.Popen(words, stdin=subprocess.PIPE, stderr=subprocess.PIPE) as piped:
        time.sleep(1.4)
        assert piped.communicate(READ, timeout=TIMEOUT)[1] == b""
    dumb.finish(READ)
    assert dumb.received == ""
