"""Running a notebook's code without a kernel, for tests and benchmarks."""

import ast
from typing import Any

from porperm.compendium.project import Notebook


def run_in_process(notebook: Notebook, **parameters: Any) -> dict[str, Any]:
    """The notebook's variables, with `shown`: the value of each cell that ends in one."""
    names: dict[str, Any] = {}
    shown = []
    for cell in notebook.cells:
        if cell["cell_type"] == "code":
            code = ast.parse("".join(cell["source"]))
            last = code.body.pop() if code.body and isinstance(code.body[-1], ast.Expr) else None
            exec(compile(code, notebook.name, "exec"), names)
            if isinstance(last, ast.Expr):
                shown.append(
                    eval(compile(ast.Expression(last.value), notebook.name, "eval"), names)
                )
            if "parameters" in cell["metadata"].get("tags", ()):
                names |= parameters
    return names | {"shown": [value for value in shown if value is not None]}
