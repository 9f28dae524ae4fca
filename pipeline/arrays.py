"""Array types. A point in the plane is a complex number throughout."""

import numpy as np
from numpy.typing import NDArray

Reals = NDArray[np.float64]
Points = NDArray[np.complex128]
