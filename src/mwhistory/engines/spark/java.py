"""Finds a Java that can run Spark."""

import os
import re
import shutil
import subprocess
from functools import cache
from pathlib import Path

from mwhistory.system.errors import Failure

# Spark 4.1's Hadoop calls a method that Java 24 removed, and that 23 refuses by default.
JAVAS = range(17, 23)
WAY_OUT = (
    "Install Java 17: `sudo apt install openjdk-17-jre-headless` (Debian, Ubuntu), "
    "`sudo dnf install java-17-openjdk-headless` (Fedora) or `brew install openjdk@17` (macOS). "
    "If it is installed, point JAVA_HOME at it."
)


@cache
def find_java() -> str:
    java_home = os.environ.get("JAVA_HOME")
    java = shutil.which(Path(java_home, "bin", "java") if java_home else "java")
    if not java:
        place = f"in JAVA_HOME ({java_home})" if java_home else "on PATH"
        raise Failure(f"Spark needs Java, and there is none {place}. {WAY_OUT}")
    answer = subprocess.run([java, "-version"], capture_output=True, text=True, check=False)
    version = re.search(r'version "(?:1\.)?(\d+)', answer.stderr + answer.stdout)
    if not version or int(version[1]) not in JAVAS:
        raise Failure(f"Spark needs Java 17 or 21, and {java} is {version[1] if version else 'not one'}. {WAY_OUT}")
    return java
