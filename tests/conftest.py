import os

# A test must compute what it checks, and leave nothing behind. Those of the store turn it on again.
os.environ["CORRIGENDA_NO_CACHE"] = "1"
