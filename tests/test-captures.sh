#!/bin/sh
# Each shipped capture still gives what its expectation says.
exec "$PANELSIM" regress "$PANELSIM_SOURCE/captures" --diff-dir tests/changed-frames
