"""Contract tests for plugins. Inherit one in a pytest module, and name your component.

.. code-block:: python

    class TestMyMethod(BackendContract):
        name = "my-method"

The component is looked up among the installed plugins, so its registration is tested too.
"""

from ionopredict.testing._backends import BackendContract
from ionopredict.testing._outputs import ExporterContract, RendererContract
from ionopredict.testing._readers import ReaderContract

__all__ = ["BackendContract", "ExporterContract", "ReaderContract", "RendererContract"]
