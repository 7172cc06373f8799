"""Makes Ctrl-C end any command soon, also one that is deep inside a library."""

import os
import signal
import threading
import time
from typing import NoReturn

INTERRUPTED = 130
WORDS = "Interrupted. Nothing is left half done."
# How long a command has to unwind by itself. All that it stores survives being cut off.
GRACE_SECONDS = 0.7
SHOW_CURSOR = b"\x1b[?25h\n"


class Interrupts:
    """Python runs a signal's handler only between two of its own steps, but writes to the wake-up pipe at once."""

    def __init__(self) -> None:
        self.has_come = False
        self._ending = threading.Lock()
        # A build sends standard error to a log.
        self._terminal = os.dup(2)
        self._wakeups, writing = os.pipe()
        os.set_blocking(writing, False)
        signal.set_wakeup_fd(writing, warn_on_full_buffer=False)
        threading.Thread(target=self._watch, daemon=True).start()
        if signal.getsignal(signal.SIGINT) is not signal.SIG_IGN:
            signal.signal(signal.SIGINT, self._unwind)

    def end(self) -> NoReturn:
        """Without waiting for any thread or query."""
        from mwhistory.system.processes import end_children
        from mwhistory.system.scratch import close_all

        with self._ending:
            try:
                end_children()
                close_all()
                os.write(self._terminal, SHOW_CURSOR * os.isatty(self._terminal) + f"{WORDS}\n".encode())
            finally:
                os._exit(INTERRUPTED)

    def _unwind(self, number: int, frame: object) -> None:
        self.has_come = True
        raise KeyboardInterrupt

    def _watch(self) -> None:
        while signal.SIGINT not in os.read(self._wakeups, 64):
            pass
        time.sleep(GRACE_SECONDS)
        self.end()
