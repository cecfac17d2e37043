from . import analysis as analysis
from . import binning as binning
from . import derived as derived
from . import monitor as monitor
from . import mser as mser
from . import processes as processes
from . import resample as resample
from . import segments as segments
from . import text as text

version: str
simd: str
has_openmp: bool
