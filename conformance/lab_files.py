"""The other side of lab_files.ts: NumPy, SciPy, h5py and scikit-rf write files, and say what they read in ours."""
import contextlib
import json
import pathlib
import sys
import warnings

import h5py
import numpy as np
import scipy.io

warnings.simplefilter("ignore")


def plain(array):
    """An array as JSON holds it: its shape, and its entries with the last index fastest."""
    array = np.asarray(array)
    if array.dtype.kind in "OUS":
        texts = [np.ravel(entry)[0] for entry in array.ravel()]
        return {"shape": array.shape, "texts": [t.decode() if isinstance(t, bytes) else str(t) for t in texts]}
    parts = [[None if np.isnan(x) else x for x in part.ravel().astype(float)] for part in (array.real, array.imag)]
    return {"shape": array.shape, "re": parts[0], "im": parts[1]}


def networks(folder):
    """scikit-rf's sample files, some that it writes now, and those in the folder."""
    # Debian 12's scikit-rf uses a name that its NumPy has dropped.
    np.complex = complex
    with contextlib.redirect_stdout(sys.stderr):
        import skrf

    random = np.random.default_rng(1)
    for ports, form in [(1, "db"), (2, "ma"), (3, "ri"), (4, "db"), (11, "ri")]:
        s = random.normal(size=(3, ports, ports, 2)) @ [1, 1j]
        network = skrf.Network(frequency=skrf.Frequency(1, 3, 3, "mhz"), s=s, z0=75, name=form)
        network.write_touchstone(str(folder / f"theirs.s{ports}p"), form=form)

    paths = [*pathlib.Path(skrf.__file__).parent.rglob("*.s[0-9]*p"), *folder.glob("*.s[0-9]*p")]
    # Touchstone allows no complex impedance, which one sample has.
    read = {str(path): skrf.Network(str(path)) for path in paths if b"50+50j" not in path.read_bytes()}
    found = {}
    for path, network in read.items():
        frequencies, first = np.unique(network.f, return_index=True)
        found[path] = {"frequencies": list(frequencies), **plain(network.s[first])}
    return found


def matlab_samples(_):
    """The numbers and texts in SciPy's sample files of level 5, most of which MATLAB saved."""
    found = {}
    for path in (pathlib.Path(scipy.io.__file__).parent / "matlab/tests/data").glob("*.mat"):
        if not path.read_bytes().startswith(b"MATLAB 5"):
            continue
        try:
            variables = scipy.io.loadmat(path)
        except Exception:
            found[str(path)] = None
            continue
        found[str(path)] = dict(leaves(variables.items()))
    return found


def leaves(variables, prefix=""):
    for name, value in variables:
        if type(value) is not np.ndarray or name.startswith("_") or value.size == 0:
            continue
        if value.dtype.names and value.size == 1:
            yield from leaves(((field, value[field].item()) for field in value.dtype.names), f"{prefix}{name}.")
        elif value.dtype.kind in "biufc" or (value.dtype.kind == "U" and value.ndim == 1):
            yield prefix + name, plain(value)


def scans(folder):
    """One scan as scripts save it. E_θ is θ + jφ and E_φ is f/GHz. Gives the option that each file needs."""
    theta, phi, f = np.array([10, 20, 30]), np.array([0.0, 45, 90, 135]), np.array([2e9, 3e9])
    F, T, P = np.meshgrid(f, theta, phi, indexing="ij")
    et, ep = T + 1j * P, F / 1e9 + 0j
    usual = {"theta_deg": theta, "phi_deg": phi, "frequency_hz": f, "etheta": et, "ephi": ep}
    by_pol = {"theta": theta, "phi": phi, "freqs_ghz": f / 1e9, "S21": np.stack([et, ep], axis=-1)}
    told = "freqs_ghz=frequency_ghz@1,pol=pol@4"

    np.savez(folder / "usual.npz", **usual, operator="A. N. Other", settings={"power": -10})
    np.savez_compressed(folder / "fortran.npz", **{**usual, "etheta": np.asfortranarray(et, np.complex64)})
    np.savez(folder / "meshes.npz", THETA=T, PHI=P, freq=F, Etheta=et, Ephi=ep)
    np.savez(folder / "unnamed.npz", theta, phi, f, et, ep)
    np.savez(folder / "by_pol.npz", **by_pol, pol=["theta", "phi"])
    np.savez(folder / "polar.npz", theta_rad=np.radians(theta), phi=phi, f=f, ephi=ep,
             etheta_db=20 * np.log10(abs(et)), etheta_phase_rad=np.angle(et))

    scipy.io.savemat(folder / "usual.mat", usual)
    scipy.io.savemat(folder / "structure.mat", {"scan": usual}, do_compression=True, oned_as="column")
    scipy.io.savemat(folder / "by_pol.mat", {**by_pol, "pol": np.array(["V", "H"], dtype=object)})
    records = [(t, p, et[:, i, j], ep[:, i, j]) for i, t in enumerate(theta) for j, p in enumerate(phi)]
    fields = [(name, object) for name in ("theta", "phi", "etheta", "ephi")]
    scipy.io.savemat(folder / "records.mat", {"m": np.array(records, dtype=fields), "freq": f})

    with h5py.File(folder / "usual.h5", "w") as file:
        for name, value in usual.items():
            file.create_dataset(f"run/{name}", data=value.astype(value.dtype.newbyteorder(">")), compression="gzip")
    with h5py.File(folder / "scales.h5", "w", libver="latest") as file:
        file["data"], file["pol"] = by_pol["S21"], [0, 90]
        axes = [("frequency", f / 1e6, "MHz"), ("theta", np.radians(theta), "rad"), ("phi", phi, "degrees")]
        for name, value, unit in axes:
            file[name] = value
            file[name].attrs["units"] = unit
        for dimension, name in zip(file["data"].dims, ["frequency", "theta", "phi", "pol"]):
            file[name].make_scale()
            dimension.attach_scale(file[name])
    with h5py.File(folder / "table.h5", "w") as file:
        columns = [F, T, P, et.real, et.imag, ep.real, ep.imag]
        names = "frequency_hz,theta_deg,phi_deg,etheta_re,etheta_im,ephi_re,ephi_im"
        file["rows"] = np.rec.fromarrays([column.ravel() for column in columns], names=names)
    save_v73(folder / "v73.mat", {**by_pol, "pol": ["theta", "phi"]})

    unnamed = "arr_0=theta_deg,arr_1=phi_deg,arr_2=frequency_hz,arr_3=etheta,arr_4=ephi"
    options = {"unnamed.npz": unnamed, "by_pol.npz": told, "by_pol.mat": told, "v73.mat": told}
    return {str(path): options.get(path.name) for path in folder.iterdir()}


def save_v73(path, variables):
    """A structure as MATLAB's -v7.3 lays it out: transposed, with real and imag, and a cell as references."""
    def store(group, name, value, kind):
        dataset = group.create_dataset(name, data=np.atleast_2d(value).T)
        dataset.attrs["MATLAB_class"] = np.bytes_(kind)
        return dataset

    with h5py.File(path, "w", userblock_size=512) as file:
        scan, cells = file.create_group("scan"), file.create_group("#refs#")
        for name, value in variables.items():
            if isinstance(value, list):
                texts = [store(cells, text, np.array([*map(ord, text)], np.uint16), "char").ref for text in value]
                store(scan, name, np.array(texts, dtype=h5py.ref_dtype), "cell")
            elif np.iscomplexobj(value):
                store(scan, name, value.view([("real", float), ("imag", float)]), "double")
            else:
                store(scan, name, value.astype(float), "double")
    with open(path, "r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM")


def loaded(folder):
    """Every array of every file in the folder."""
    readers = {".npz": np.load, ".mat": scipy.io.loadmat, ".h5": lambda path: h5py.File(path, "r")}
    files = {path.name: readers[path.suffix](path) for path in folder.iterdir()}
    return {name: {key: plain(file[key][()]) for key in file if key[0] != "_"} for name, file in files.items()}


tasks = {task.__name__: task for task in (networks, matlab_samples, scans, loaded)}
json.dump(tasks[sys.argv[1]](pathlib.Path(sys.argv[2])), sys.stdout)
