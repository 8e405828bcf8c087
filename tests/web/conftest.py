import json
import re
import signal
import subprocess
from contextlib import contextmanager

import pytest

from tests.support import LEXLEARN


@pytest.fixture
def serve():
    """Starts the real daemon on a home, and gives its address and the password that it printed."""

    @contextmanager
    def serving(home):
        command = [*LEXLEARN, "--home", home.path, "serve", "--port", "0"]
        with (
            (home.path / "log").open("w") as log,
            subprocess.Popen(command, stdout=subprocess.PIPE, stderr=log, text=True) as daemon,
        ):
            try:
                printed = daemon.stdout.readline()
                password = re.search(r"password (\S+)", printed)
                yield (
                    (daemon.stdout.readline() if password else printed).split()[-1],
                    password and password[1],
                )
            finally:
                daemon.send_signal(signal.SIGTERM)
            assert daemon.wait(60) == 0, json.dumps((home.path / "log").read_text())

    return serving
