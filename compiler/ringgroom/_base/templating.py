"""The one Jinja2 environment. Templates named `*.html.j2` escape every value."""

from functools import cache
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from jinja2 import Environment


def render(template: str, /, **context: object) -> str:
    return _environment().get_template(template).render(context)


@cache
def _environment() -> "Environment":
    import jinja2  # late: the solver's child process renders nothing

    from ringgroom._base.template_cache import TemplateCache

    return jinja2.Environment(
        loader=jinja2.PackageLoader("ringgroom.templates", ""),
        bytecode_cache=TemplateCache(),
        autoescape=jinja2.select_autoescape(["html.j2"]),
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
