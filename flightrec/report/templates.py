"""The pages' templates, styles and scripts."""

from functools import cache
from importlib.resources import files

import jinja2

from flightrec.report.figures import figure, percent


def read_assets(*names: str) -> str:
    folder = files("flightrec.report") / "assets"
    return "\n".join((folder / name).read_text(encoding="utf-8") for name in names)


@cache
def template(name: str) -> jinja2.Template:
    environment = jinja2.Environment(
        autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.filters.update(figure=figure, percent=percent)
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    return environment.from_string(read_assets(name))
