#!/bin/sh
# Prints a Python that has the libraries which the checks set nearfar's files against. One that was installed by hand
# often comes first on the PATH, and does not see the system's packages.
has_all='import importlib.util as u, sys; sys.exit(not all(map(u.find_spec, ["numpy", "scipy", "h5py", "skrf"])))'
for python in python3 /usr/bin/python3; do
  if "$python" -c "$has_all" 2>/dev/null; then echo "$python" && exit 0; fi
done
echo "No Python here has NumPy, SciPy, h5py and scikit-rf. Install them, as with: pip install h5py scikit-rf" >&2
exit 1
