"""Ends any JVM and the Python workers that this process started."""

from contextlib import suppress

import psutil


def end_children() -> None:
    me = psutil.Process()
    children = me.children()
    for descendant in me.children(recursive=True):
        with suppress(psutil.NoSuchProcess):
            descendant.kill()
    psutil.wait_procs(children, timeout=5)
