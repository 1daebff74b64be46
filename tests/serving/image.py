"""Replaying the Dockerfile without Docker: its own commands run, on folders under a scratch root."""

import json
import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

from tests.serving.server import ROOT

IMAGE_FOLDERS = re.compile(r"(?<![\w/.])/(?:opt|src|data|tmp)\b")
AS_ROOT = os.geteuid() == 0


class Image:
    def __init__(self, root: Path):
        self.root, self.declared, self.user = root, {}, {}
        # Beside the Dockerfile's own variables, only those that tell pip where its index is.
        reach = re.compile(r"(?i)PIP_.*|SSL_.*|.*_PROXY|HOME")
        self.build_env = {name: value for name, value in os.environ.items() if reach.fullmatch(name)}
        self.env = {"PATH": f"{root}/base:/usr/bin:/bin", "LANG": "C.UTF-8"}

    def build(self):
        text = (ROOT / "Dockerfile").read_text().replace("\\\n", " ")
        text = IMAGE_FOLDERS.sub(lambda folder: f"{self.root}{folder[0]}", text)
        if not AS_ROOT:
            text = text.replace("-o 10001 -g 10001", "")
        for line in text.splitlines():
            if line.strip() and not line.startswith("#"):
                instruction, argument = line.split(maxsplit=1)
                self.declared[instruction] = argument
                if instruction not in ("VOLUME", "EXPOSE", "HEALTHCHECK", "ENTRYPOINT", "CMD"):
                    getattr(self, f"_{instruction.lower()}")(argument)
        return self

    def run(self, command):
        done = subprocess.run(
            command,
            shell=True,
            env=self.build_env | self.env,
            cwd=self.root,
            capture_output=True,
            text=True,
            umask=0o022,
        )
        assert done.returncode == 0, f"{command}\n{done.stdout[-2000:]}\n{done.stderr[-2000:]}"

    def command(self):
        """What a container runs, but on loopback and a free port."""
        words = json.loads(self.declared["ENTRYPOINT"]) + json.loads(self.declared["CMD"])
        return [{"0.0.0.0": "127.0.0.1", self.declared["EXPOSE"]: "{port}"}.get(word, word) for word in words]

    def is_healthy(self, port):
        check = self.declared["HEALTHCHECK"].partition("CMD")[2].replace(self.declared["EXPOSE"], str(port))
        return (
            subprocess.run(json.loads(check), env=self.env, capture_output=True, **self.user).returncode == 0
        )

    def _from(self, name):
        (self.root / "base").mkdir()
        (self.root / "base" / "python").symlink_to(public_python())
        (self.root / "tmp").mkdir()
        (self.root / "tmp").chmod(0o1777)

    def _env(self, pairs):
        self.env |= dict(pair.replace("$PATH", self.env["PATH"]).split("=", 1) for pair in shlex.split(pairs))

    def _copy(self, argument):
        source, target = argument.split()
        Path(target).mkdir(exist_ok=True)
        allowed = re.findall(r"^!(.+)$", (ROOT / ".dockerignore").read_text(), re.MULTILINE)
        assert source in (".", *allowed)
        copy_from_checkout(allowed if source == "." else [source], Path(target))

    def _run(self, command):
        self.run(command)

    def _user(self, argument):
        user, group = map(int, argument.split(":"))
        assert user != 0
        self.user = {"user": user, "group": group, "extra_groups": []} if AS_ROOT else {}


def copy_from_checkout(names, target):
    for name in names:
        if (ROOT / name).is_dir():
            shutil.copytree(ROOT / name, target / name, ignore=shutil.ignore_patterns("__pycache__"))
        else:
            shutil.copy(ROOT / name, target)


def public_python():
    """An interpreter that another user may run, which one in root's home folder is not."""
    for path in (Path(sys.executable).resolve(), Path("/usr/local/bin/python3"), Path("/usr/bin/python3")):
        if path.exists() and (
            not AS_ROOT or all(folder.stat().st_mode & 1 for folder in path.resolve().parents)
        ):
            return path
    raise FileNotFoundError("No Python here can be run by an unprivileged user.")
