"""Packs built libraries, with the shared libraries that they need, and the sources for deken.

    dist.py OUT_FOLDER LIBRARY_FOLDER...
"""

import platform
import re
import shutil
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
# Every Linux has these, and they must be the system's own.
SYSTEM = re.compile(r"ld-|lib(c|m|dl|rt|pthread|gcc_s)\.so")
CPUS = {"x86_64": "amd64", "aarch64": "arm64"}


def output(*command: str | Path) -> str:
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout


def is_binary(path: Path) -> bool:
    return path.is_file() and path.read_bytes()[:4] == b"\x7fELF"


def needed_by(binary: Path) -> dict[str, Path]:
    """The shared libraries from outside the binary's folder, by the names that it asks for."""
    found = {name: Path(path) for name, path
             in re.findall(r"^\t(\S+) => (/.*) \(0x", output("ldd", binary), re.MULTILINE)}
    return {name: path for name, path in found.items()
            if not SYSTEM.match(name) and not (binary.parent / name).exists()}


def copy_licence(library: Path, folder: Path) -> None:
    """From the Debian package that holds the library, with that package's version."""
    package = output("dpkg-query", "-S", f"*/{library.resolve().name}").partition(": ")[0]
    name = package.partition(":")[0]
    version = output("dpkg-query", "-W", "-f", "${Version}", package)
    text = Path("/usr/share/doc", name, "copyright").read_text(encoding="utf-8")
    (folder / f"{name}.copyright.txt").write_text(
        f"Debian package {name} {version}; \"apt-get source {name}\" fetches its source.\n\n{text}",
        encoding="utf-8")


def bundle(folder: Path) -> None:
    binaries = [path for path in sorted(folder.iterdir()) if is_binary(path)]
    needed = {name: path for binary in binaries for name, path in needed_by(binary).items()}
    bundled = folder / "lib"
    bundled.mkdir()
    for name, path in needed.items():
        shutil.copyfile(path, bundled / name)
        output("patchelf", "--set-rpath", "$ORIGIN", bundled / name)
        copy_licence(path, bundled)
    for binary in binaries:
        output("strip", "--strip-debug", binary)
        output("patchelf", "--set-rpath", "$ORIGIN:$ORIGIN/lib", binary)


def pack(path: Path, folder: Path, files: list[Path]) -> None:
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as archive:
        for file in sorted(files):
            archive.write(file, Path("aliquot") / file.relative_to(folder))
    print(path)


def sources() -> list[Path]:
    if (ROOT / ".git").exists():
        return [ROOT / name for name in output("git", "-C", ROOT, "ls-files", "-z").split("\0")
                if (ROOT / name).is_file()]
    return [path for path in ROOT.rglob("*")
            if path.is_file() and path.relative_to(ROOT).parts[0] != "build"]


def main(out: Path, *libraries: Path) -> None:
    if platform.system() != "Linux" or not shutil.which("dpkg-query"):
        raise SystemExit("dist.py: packages can be made only on Debian and its relatives")
    version = output(libraries[0] / "aliquot", "--version").split()[1]
    cpu = CPUS.get(platform.machine(), platform.machine())
    sizes = [64 if any(library.glob("*-64.so")) else 32 for library in libraries]
    platforms = "".join(f"(Linux-{cpu}-{size})" for size in sizes)
    out.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for library in libraries:
            shutil.copytree(library, folder, dirs_exist_ok=True)
        bundle(folder)
        pack(out / f"aliquot[v{version}]{platforms}.dek", folder,
             [path for path in folder.rglob("*") if path.is_file()])
    pack(out / f"aliquot[v{version}](Sources).dek", ROOT, sources())


if __name__ == "__main__":
    if len(sys.argv) < 3:
        raise SystemExit(__doc__)
    main(*map(Path, sys.argv[1:]))
