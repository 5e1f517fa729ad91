"""The linear programme that sizes and runs a reservoir cascade.

`setup` turns a study into a `Problem`. `programme` writes that on a `timeline` with heads held
fixed, `linear` hands it to HiGHS, `operation` reads the answer back hour by hour, and `settle`
repeats this until the heads agree with the volumes. `run` is the way in.
"""
