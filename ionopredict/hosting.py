"""The plugin host: hook specifications, and a registry that survives a broken plugin."""

import functools
import importlib.util
import sys
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from importlib import metadata
from pathlib import Path
from types import ModuleType
from typing import ClassVar, TypeVar

import pluggy

from ionopredict.errors import IonopredictError, unknown

GROUP = "ionopredict"
INTERFACE_VERSION = 1

hookimpl = pluggy.HookimplMarker(GROUP)
_hookspec = pluggy.HookspecMarker(GROUP)


class Component:
    """Anything that a plugin offers under a name: a reader, back-end, renderer or quantity."""

    kind: ClassVar[str]
    hook: ClassVar[str]
    name: ClassVar[str]
    description: ClassVar[str] = ""

    def _shadows_the_core(self) -> bool:
        return False


C = TypeVar("C", bound=Component)


class Hooks:
    """The hooks that a plugin may implement. Each takes no arguments."""

    @_hookspec
    def ionopredict_readers(self) -> Iterable[Component] | None:
        """Return `Reader` and `MapReader` instances."""

    @_hookspec
    def ionopredict_backends(self) -> Iterable[Component] | None:
        """Return `Backend` instances, with their default options."""

    @_hookspec
    def ionopredict_renderers(self) -> Iterable[Component] | None:
        """Return `Renderer` and `Exporter` instances."""

    @_hookspec
    def ionopredict_quantities(self) -> Iterable[Component] | None:
        """Return `Quantity` instances."""

    @_hookspec
    def ionopredict_template_folders(self) -> Iterable[Path] | None:
        """Return folders of Jinja templates, searched before the built-in ones."""


@dataclass
class Plugin:
    """One plugin: what it offers, or the reason why it offers nothing."""

    name: str
    origin: str
    components: list[Component] = field(default_factory=list)
    template_folders: list[Path] = field(default_factory=list)
    problem: str | None = None


class Registry:
    """The plugins of one process. Each is loaded on its own, whole or not at all."""

    def __init__(self) -> None:
        self.plugins: list[Plugin] = []
        self.files: list[Path] = []

    def add(self, name: str, origin: str, load: Callable[[], object]) -> Plugin:
        """Load a plugin, keeping any failure as its `Plugin.problem`."""
        plugin = Plugin(name, origin)
        try:
            offered, folders = _call_hooks(load())
            self._check_names(offered)
            plugin.components, plugin.template_folders = offered, folders
        except IonopredictError as error:
            plugin.problem = str(error)
        except (Exception, SystemExit) as error:
            plugin.problem = f"{type(error).__name__}: {error}"
        self.plugins.append(plugin)
        return plugin

    def add_file(self, path: Path) -> None:
        """Load a single-file plugin. The user asked for it by name, so a failure is an error."""
        resolved = path.resolve()
        if resolved in self.files:
            return
        if not resolved.is_file() or resolved.suffix != ".py":
            raise IonopredictError("There is no such Python file.", "Check --plugin.", path)
        plugin = self.add(path.stem, str(path), lambda: _import_file(resolved))
        if plugin.problem:
            self.plugins.remove(plugin)
            raise IonopredictError(
                f"The plugin did not load: {plugin.problem.rstrip('.')}.",
                "Mend it, or leave out --plugin.",
                path,
            )
        self.files.append(resolved)

    def all(self, kind: type[C]) -> dict[str, C]:
        """Return every working component of a kind, by name."""
        offered = (part for plugin in self.plugins for part in plugin.components)
        return {part.name: part for part in offered if isinstance(part, kind)}

    def get(self, kind: type[C], name: str) -> C:
        """Return the component of that name, whatever its case."""
        known = self.all(kind)
        for candidate, part in known.items():
            if candidate.lower() == name.strip().lower():
                return part
        error = unknown(kind.kind, name, known)
        raise IonopredictError(error.cause, error.cure + self.broken_hint())

    def template_folders(self) -> list[Path]:
        """Return the template folders of all plugins."""
        return [folder for plugin in self.plugins for folder in plugin.template_folders]

    def broken_hint(self) -> str:
        """Return a sentence to append to a "not found" message if a plugin failed to load."""
        broken = ", ".join(plugin.name for plugin in self.plugins if plugin.problem)
        return f" These plugins did not load: {broken}; `ionopredict plugins` says why." * bool(
            broken
        )

    def _check_names(self, offered: list[Component]) -> None:
        owners = {
            (part.kind, part.name.lower()): f"the plugin {plugin.name} ({plugin.origin})"
            for plugin in self.plugins
            for part in plugin.components
        }
        for part in offered:
            key = (part.kind, part.name.lower())
            if part._shadows_the_core():
                owners[key] = "ionopredict itself"
            if key in owners:
                raise IonopredictError(
                    f"The {part.kind} name {part.name!r} is taken by {owners[key]}.",
                    "Rename one of them.",
                )
            owners[key] = "this plugin itself"


def _call_hooks(module: object) -> tuple[list[Component], list[Path]]:
    version = getattr(module, "IONOPREDICT_INTERFACE", INTERFACE_VERSION)
    if version != INTERFACE_VERSION:
        raise IonopredictError(
            f"It is written for plugin interface version {version}, and this ionopredict "
            f"supports version {INTERFACE_VERSION}.",
            "Upgrade ionopredict, or install a release of the plugin that suits it.",
        )
    # A manager of its own means that a failure leaves nothing half registered.
    manager = pluggy.PluginManager(GROUP)
    manager.add_hookspecs(Hooks)
    manager.register(module)
    manager.check_pending()
    if not manager.get_hookcallers(module):
        raise IonopredictError("It implements no hook.", "Mark its hook functions with @hookimpl.")

    offered = []
    for hook in ("readers", "backends", "renderers", "quantities"):
        for parts in getattr(manager.hook, f"ionopredict_{hook}")():
            for part in parts:
                if not isinstance(part, Component) or part.hook != hook:
                    raise IonopredictError(
                        f"Its hook ionopredict_{hook} returned {part!r}.",
                        "Return instances of the classes that the plugin guide names for it.",
                    )
                offered.append(part)
    folders = [Path(f) for found in manager.hook.ionopredict_template_folders() for f in found]
    return offered, folders


def _import_file(path: Path) -> ModuleType:
    # The name is the same in every process, so workers can receive the plugin's objects.
    name = f"ionopredict_file_plugin_{path.stem.replace('.', '_')}"
    spec = importlib.util.spec_from_file_location(name, path)
    if spec is None or spec.loader is None:
        raise ImportError(f"cannot import {path}")
    module = sys.modules[name] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


@functools.cache
def registry() -> Registry:
    """Return this process's registry, loading the installed plugins on first use."""
    found = Registry()
    points = [(point.dist, point) for point in metadata.entry_points(group=GROUP)]
    origins = {dist: f"{dist.name} {dist.version}" if dist else "unknown" for dist, _ in points}
    # A fixed order, ours first, so that installing a package cannot take over a name in use.
    points.sort(key=lambda pair: (origins[pair[0]].split()[0] != GROUP, pair[1].name))
    for dist, point in points:
        found.add(point.name, origins[dist], point.load)
    return found
