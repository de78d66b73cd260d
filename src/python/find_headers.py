"""Writes the folders of this Python's headers as a CMake list, or exits with why it cannot serve.

Any Python must be able to run this.
"""

import os
import sys
import sysconfig

OLDEST = (3, 11)

folders = [sysconfig.get_path("include"), sysconfig.get_path("platinclude")]
if sys.version_info < OLDEST:
    sys.exit("dulse needs Python 3.11 or later.")
if sysconfig.get_config_var("Py_GIL_DISABLED"):
    sys.exit("dulse does not support free-threaded Python; use a build with the GIL.")
if not os.path.exists(os.path.join(folders[0], "Python.h")):
    sys.exit("Python.h was not found. On Debian and Ubuntu it is in python3-dev.")
sys.stdout.write(";".join(folders))
