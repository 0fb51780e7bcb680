"""The words with which tests and scripts start Open MPI's launcher."""

import os
import tempfile
import uuid
from collections.abc import Sequence


def mpirun(ranks: int, hosts: Sequence[str] = (), **parameters: str) -> list[str]:
    """`parameters` are those of Open MPI's MCA."""
    words = ["mpirun", "--oversubscribe", "--bind-to", "none", "-np", str(ranks)]
    if os.geteuid() == 0:
        words.append("--allow-run-as-root")
    if hosts:
        words += ["--host", ",".join(hosts)]
    else:
        # Launchers that share a session folder remove it from under each other.
        parameters["orte_top_session_dir"] = f"{tempfile.gettempdir()}/argil-mpi-{uuid.uuid4().hex}"
    for name, value in parameters.items():
        words += ["--mca", name, value]
    return words
