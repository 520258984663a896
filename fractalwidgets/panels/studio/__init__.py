"""The IFS studio and the local IFS panel."""
