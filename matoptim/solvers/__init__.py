"""The toolbox's functions, one in each file."""

from ..released import restore_gone_modules

restore_gone_modules()
