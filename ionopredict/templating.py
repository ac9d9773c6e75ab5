"""The Jinja environment behind every page."""

from collections.abc import Iterable
from importlib import resources
from pathlib import Path
from typing import Any

from ionopredict.errors import IonopredictError
from ionopredict.hosting import registry


def render_template(template: str, folders: Iterable[Path] = (), /, **context: Any) -> str:
    """Fill in a template, escaping all text.

    It is looked for in ``folders``, then in the plugins' folders, then among the built-in ones.
    An override can extend the original as ``{% extends "builtin/NAME" %}``.
    """
    import jinja2.sandbox

    builtin = jinja2.FileSystemLoader(str(resources.files("ionopredict.templates")))
    overrides = jinja2.FileSystemLoader([*folders, *registry().template_folders()])
    loader = jinja2.ChoiceLoader([jinja2.PrefixLoader({"builtin": builtin}), overrides, builtin])
    # A settings file can name a folder of templates, and no data file may run code.
    environment = jinja2.sandbox.SandboxedEnvironment(
        loader=loader,
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    try:
        return environment.get_template(template).render(context)
    except jinja2.TemplateSyntaxError as error:
        raise IonopredictError(
            f"{error.message}.", "Mend the template.", error.filename, error.lineno
        ) from error
    except (jinja2.TemplateError, RecursionError) as error:
        raise IonopredictError(
            f"The template cannot be filled in: {error}.",
            'Mend your override. To build on ours, write {% extends "builtin/' + template + '" %}.',
            template,
        ) from error
