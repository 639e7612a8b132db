from ._describe import Description as Description, describe as describe
from ._short import ShortForm as ShortForm
