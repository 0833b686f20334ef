"""Each part of the package imports only the parts below it."""

import ast
import subprocess
import sys
from pathlib import Path

import pytest

import ringgroom

SOURCE = Path(ringgroom.__file__).parent
BASE = {"errors", "limits", "version", "files", "documents", "rendering", "wording"}
BASE |= {"interrupts"}
DOMAIN = {"ring", "colouring", "instance", "plan", "plan_file", "assembly", "bounds", "verifier"}
DOMAIN |= {"cost"}
PUBLIC = {"ringgroom"}  # the package itself, which is the public API
MAY_IMPORT = {
    **dict.fromkeys(BASE, BASE),
    **dict.fromkeys(DOMAIN, BASE | DOMAIN),
    "errors": PUBLIC,  # for a type only
    "verifier": {"errors", "plan"},
    "milp": BASE,
    "solvers": BASE | {"milp"},
    "inputs": BASE | DOMAIN,
    "reports": BASE | DOMAIN,
    "runs": BASE | DOMAIN,
    "formulations": BASE | DOMAIN | {"milp"},
    "staged": BASE | DOMAIN | {"milp", "formulations", "solvers"},
    "api": BASE
    | DOMAIN
    | {"milp", "formulations", "solvers", "staged", "inputs", "reports", "runs"},
    "studies": BASE | DOMAIN | PUBLIC | {"api", "reports", "runs"},
    "cli": BASE | PUBLIC | {"instance", "api", "studies", "reports", "runs"},
    "__main__": {"cli"},
}


def imported_parts(path):
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.Import):
            names = [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            names = [f"{node.module}.{alias.name}" for alias in node.names]
        else:
            continue
        for package, _, rest in (name.partition(".") for name in names):
            if package == "ringgroom":
                part = rest.partition(".")[0]
                yield part if part in MAY_IMPORT else "ringgroom"


@pytest.mark.parametrize(
    "part", sorted({path.stem for path in SOURCE.iterdir()} - {"__init__", "__pycache__", "py"})
)
def test_imports_point_down(part):
    paths = [*SOURCE.glob(f"{part}.py"), *SOURCE.glob(f"{part}/**/*.py")]
    imported = {name for path in paths for name in imported_parts(path)}
    assert imported - {part} <= MAY_IMPORT[part]


def loaded_by(code):
    script = f"import sys; {code}; print(*sys.modules)"
    return set(subprocess.check_output([sys.executable, "-c", script], text=True).split())


def test_help_loads_nothing_heavy():
    assert not loaded_by("import ringgroom.cli") & {"numpy", "scipy", "jinja2", "rich"}


def test_a_solve_loads_no_solver_and_no_extra_into_the_callers_process():
    code = "import ringgroom as r; r.solve(r.generate(5, alpha=1))"
    assert not loaded_by(code) & {"scipy", "highspy", "matplotlib", "distributed"}


def test_every_public_name_exists():
    assert all(getattr(ringgroom, name).__name__ == name for name in ringgroom.__all__)
