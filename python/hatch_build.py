"""Puts the binary among the wheel's scripts, and tags the wheel with the binary's platform.

The binary is compiled here, unless WHEEL_BINARY names one and WHEEL_PLATFORM gives its platform, as in linux/arm64. An sdist gets
the Go sources in its folder go/, so that it can compile the binary too.
"""

import os
import shutil
import subprocess
import sysconfig
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

# The binary is static, so it suits any C library. Go needs macOS 12.
PLATFORM_TAGS = {
    "linux/amd64": "manylinux_2_17_x86_64.musllinux_1_1_x86_64",
    "linux/arm64": "manylinux_2_17_aarch64.musllinux_1_1_aarch64",
    "darwin/amd64": "macosx_12_0_x86_64",
    "darwin/arm64": "macosx_12_0_arm64",
    "windows/amd64": "win_amd64",
    "windows/arm64": "win_arm64",
}


class BinaryHook(BuildHookInterface):  # type: ignore[type-arg]  # its parameters differ among hatchling's releases
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        self.scratch = tempfile.TemporaryDirectory()
        sources = Path(self.root, "go") if Path(self.root, "go").is_dir() else Path(self.root).parent
        if self.target_name == "sdist":
            build_data["force_include"] |= {str(file): f"go/{file.relative_to(sources).as_posix()}" for file in go_files(sources)}
            return
        if binary := os.environ.get("WHEEL_BINARY"):
            platform = os.environ["WHEEL_PLATFORM"]
        else:
            binary = str(Path(self.scratch.name, "muster"))
            platform = compile_binary(sources, binary)
        tag = PLATFORM_TAGS.get(platform, sysconfig.get_platform().replace("-", "_").replace(".", "_"))
        build_data["tag"], build_data["pure_python"] = f"py3-none-{tag}", False
        build_data["shared_scripts"] = {binary: "muster.exe" if platform.startswith("windows") else "muster"}

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        self.scratch.cleanup()


def go_files(repository: Path) -> list[Path]:
    """Return the files that the binary is compiled from, on any platform."""
    folders = "{{if .Module}}{{if .Module.Main}}{{.Dir}}{{range .EmbedFiles}}\t{{.}}{{end}}{{end}}{{end}}"
    files = [repository / "go.mod", repository / "go.sum"]
    for line in subprocess.check_output(["go", "list", "-deps", "-f", folders, "./cmd/muster"], cwd=repository, text=True).splitlines():
        folder, *embedded = line.split("\t")
        code = [file.name for file in Path(folder).iterdir() if file.suffix in (".go", ".s", ".h") and not file.name.endswith("_test.go")]
        files += [repository / Path(folder, name).resolve().relative_to(repository.resolve()) for name in code + embedded]
    return files


def compile_binary(repository: Path, binary: str) -> str:
    """Compile the binary, and return its platform."""
    if not shutil.which("go"):
        raise RuntimeError("building muster-solver from source needs Go 1.26 or later on the PATH; install it, or install a wheel")
    flags = f"-ldflags=-s -w -X main.commit={commit(repository)}"
    subprocess.run(["go", "build", flags, "-o", binary, "./cmd/muster"], cwd=repository, env=os.environ | {"CGO_ENABLED": "0"}, check=True)
    return "/".join(subprocess.check_output(["go", "env", "GOOS", "GOARCH"], cwd=repository, text=True).split())


def commit(repository: Path) -> str:
    """Return the commit, or nothing for sources that git does not keep."""
    if not shutil.which("git") or not (repository / ".git").exists():
        return ""
    describe = ["git", "describe", "--always", "--dirty", "--abbrev=12", "--exclude=*"]
    return subprocess.run(describe, cwd=repository, capture_output=True, text=True, check=False).stdout.strip()
