"""Copies of k8s/, edited as an operator would edit them."""
import shutil
import subprocess
import tempfile
from pathlib import Path

REPOSITORY = Path(__file__).resolve().parents[2]


def of_commit(commit: str, scratch: Path) -> Path:
    folder = tempfile.mkdtemp(dir=scratch)
    archive = subprocess.check_output(["git", "-C", REPOSITORY, "archive", f"{commit}:k8s"])
    subprocess.run(["tar", "-x", "-C", folder], input=archive, check=True)
    return Path(folder)


def edited(source: Path, scratch: Path, overlay: str, namespace: str, addition: str) -> Path:
    """Gives the folder to apply, with the namespace changed and lines added to its kustomization.yaml."""
    folder = Path(tempfile.mkdtemp(dir=scratch))
    shutil.copytree(source, folder, dirs_exist_ok=True)
    file = folder / overlay / "kustomization.yaml"
    file.write_text(file.read_text().replace("namespace: fixturemesh", f"namespace: {namespace}") + addition + "\n")
    return file.parent


def components(*names: str) -> str:
    return f"components: [{', '.join('components/' + name for name in names)}]"
