"""The Jinja environment behind every page."""

import os
import traceback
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

    class Overrides(jinja2.FileSystemLoader):
        def get_source(self, environment: jinja2.Environment, template: str) -> Any:
            try:
                return super().get_source(environment, template)
            except UnicodeDecodeError:
                cause = "The template is not in UTF-8."
                raise IonopredictError(cause, "Save it in that encoding.", template) from None

    builtin = jinja2.FileSystemLoader(str(resources.files("ionopredict.templates")))
    overrides = Overrides([*folders, *registry().template_folders()], "utf-8-sig")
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
    except IonopredictError:
        raise
    except Exception as error:
        # Jinja enters templates in the traceback, under their own file names and lines.
        steps = traceback.extract_tb(error.__traceback__)
        roots = tuple(map(os.path.normpath, overrides.searchpath))
        own = [(step.filename, step.lineno) for step in steps if step.filename.startswith(roots)]
        if not own and not isinstance(error, jinja2.TemplateError):
            raise
        raise IonopredictError(
            f"The template cannot be filled in: {error}.",
            'Mend your override. To build on ours, write {% extends "builtin/NAME" %}.',
            *(own[-1] if own else (template, None)),
        ) from error
