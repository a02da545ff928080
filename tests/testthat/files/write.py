"""Writes the Parquet and h5ad files of this folder, with pyarrow and anndata themselves.

Run it here. test-import-stores.R makes the same made-up cells from the same formulas.
"""

import decimal

import anndata
import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

k = np.arange(1, 121)
x = 0.25 * (k * 37 % 127)
y = 0.25 * (k * k % 131)
types = np.array(["T cell", "tumour", "caf\u00e9"])[k % 3]
images = np.where(k <= 60, "s1", "s2")
ages = np.where(k <= 60, 61.5, 48.0)
ids = [f"cell-{number}" for number in k]

cells = {
    "cell_id": ids,
    "x_centroid": x,
    "y_centroid": y,
    "transcript_counts": k,
    "cell_area": np.sqrt(k),
    "cell_type": pa.array(types, mask=k == 7).dictionary_encode(),
    "image": images,
    "months": ages,
}
pq.write_table(pa.table(cells), "cells.parquet", row_group_size=50, compression="zstd")
start = pd.Timestamp("2020-01-01")
kinds = {
    "box": [{"x": 1, "y": [2, 3]}] * len(k),
    "neighbours": [[1, 2]] * len(k),
    "outline": [bytes([1, 0, number]) for number in k],
    "x": x,
    "y": y,
    "flag": pa.array(k % 2 == 0, mask=k % 5 == 0),
    "wide": k + 9 * 10**18,
    "unsigned": (k + 4 * 10**9).astype("uint32"),
    "dose": [decimal.Decimal(int(number) - 60) / 100 for number in k],
    "day": (start + pd.to_timedelta(k, "D")).date,
    "seen": start + pd.to_timedelta(k, "s"),
}
pq.write_table(pa.table(kinds), "types.parquet", compression="gzip")
few = pa.table(cells).select(["x_centroid", "y_centroid", "cell_type", "image", "months"])
pq.write_to_dataset(few, "parts.parquet", ["image"], basename_template="{i}.parquet")

# Early versions of Xenium's software wrote names as bare bytes.
transcripts = {
    "transcript_id": pa.array(k.astype("uint64") + 2**48),
    "cell_id": pa.array([name.encode() for name in ids]),
    "feature_name": pa.array([name.encode() for name in types]),
    "x_location": x.astype("float32"),
    "y_location": y.astype("float32"),
    "z_location": (k % 7 * 0.5).astype("float32"),
    "qv": np.where(k % 10 == 0, 12.5, 40).astype("float32"),
}
pq.write_table(pa.table(transcripts), "transcripts.parquet")

obs = pd.DataFrame(
    {
        "cell_type": pd.Categorical(np.where(k == 7, None, types), ["tumour", "T cell", "caf\u00e9"]),
        "library_id": pd.Categorical(images),
        "months": ages,
        "stage": pd.array(np.where(k <= 60, 2, None), "Int64"),
        "died": k <= 60,
        "cell_area": np.sqrt(k),
    },
    index=ids,
)
places = {"X_umap": np.c_[-y, x], "spatial": np.c_[x, y], "X_pca": np.zeros((len(k), 5))}
data = anndata.AnnData(np.ones((len(k), 4), "float32"), obs, obsm=places)
data.write_h5ad("cells.h5ad", compression="gzip")

frame = pd.DataFrame({"y": y, "x": x}, index=ids)
anndata.AnnData(obs=obs[[]], obsm={"spatial": frame}).write_h5ad("frame.h5ad")
anndata.AnnData(obs=obs[[]], obsm={"X_umap": np.c_[x, y]}).write_h5ad("umap.h5ad")

columns = {"fov": pd.Categorical((x // 16).astype(int)), "CD4/CD8": k / 4, "wide": k + 9 * 10**18}
places = {"spatial": np.c_[x % 16, y, k], "spatial_fov": np.c_[x, y]}
places["words"] = np.c_[types, images]
fields = anndata.AnnData(obs=pd.DataFrame(columns, index=ids), obsm=places)
fields.write_h5ad("fields.h5ad", compression="lzf")
