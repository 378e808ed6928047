from trackproof.api.core import *  # noqa: F403
from trackproof.api.drivers import *  # noqa: F403
from trackproof.api.principles import *  # noqa: F403
from trackproof.api.track import *  # noqa: F403
