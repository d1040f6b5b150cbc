"""Rasters and GeoJSON, read by GDAL, georaster and Godot 3."""

import json
from pathlib import Path

from .common import CELL, HEIGHT, PROBES, REGION, SIZED, WIDTH, Land, check, check_close, figure, run, sidecar


def pixels(name: str, places: list[tuple[int, int]], *options: str) -> list[float]:
    lines = [run("gdallocationinfo", "-valonly", *options, name, str(a), str(b)) for a, b in places]
    return [float(value) for line in lines for value in line.split()]


def describe_raw(name: str, kind: str) -> str:
    """Tells GDAL the layout that the docs give for a headerless file."""
    about = sidecar(name)
    Path(f"{name}.vrt").write_text(
        f'<VRTDataset rasterXSize="{about["width"]}" rasterYSize="{about["height"]}">'
        f'<VRTRasterBand dataType="{kind}" band="1" subClass="VRTRawRasterBand">'
        f'<SourceFilename relativeToVRT="1">{Path(name).name}</SourceFilename><ByteOrder>LSB</ByteOrder>'
        "</VRTRasterBand></VRTDataset>"
    )
    return f"{name}.vrt"


def heights(land: Land) -> None:
    for name, kind in [("a.png", "UInt16"), ("a.r16", "UInt16"), ("a.r32", "Float32"), ("a.tif", "Float32")]:
        land.farhills(f"export {SIZED} -o {name}")
        source = describe_raw(name, kind) if ".r" in name else name
        info = json.loads(run("gdalinfo", "-json", source))
        layout = (info["size"], [band["type"] for band in info["bands"]])
        check(f"GDAL: {name} has its size and depth", layout == ([WIDTH, HEIGHT], [kind]), layout)
        low, high = sidecar(name)["min_m"], sidecar(name)["max_m"]
        base, step = (low, (high - low) / 65535) if kind == "UInt16" else (0, 1)
        found = [base + step * value for value in pixels(source, PROBES)]
        check_close(f"GDAL: {name} has the heights", found, land.heights, step if kind == "UInt16" else 1e-4)
    on_the_map = [(x, -z) for x, z in land.places]
    check_close("GDAL: a.tif lies at its coordinates", pixels("a.tif", on_the_map, "-geoloc"), land.heights, 1e-4)


def layers(land: Land) -> None:
    for layer in ["biome", "splat"]:
        land.farhills(f"export {SIZED} -o {layer}.png --layer {layer}")
    names = [sidecar("biome.png")["legend"][int(code)]["name"] for code in pixels("biome.png", PROBES)]
    check("GDAL: the biome codes match their legend", names == land.biomes, names)
    sums = [sum(pixels("splat.png", [probe])) for probe in PROBES]
    check_close("GDAL: splat weights sum to one", sums, [255] * len(PROBES), 0)


def bundles(land: Land) -> None:
    land.farhills(f"export {REGION} --size 127 -o unreal --for unreal")
    scale, middle = figure("unreal", "Scale Z"), figure("unreal", "Location Z")
    found = [((code - 32768) / 128 * scale + middle) / 100 for code in pixels("unreal/Height.png", PROBES)]
    check_close("GDAL: Unreal's numbers give the heights", found, land.heights, 2 * scale / 12800)

    land.farhills(f"export {REGION} --size 129 -o unity --for unity")
    span, base = figure("unity", "Terrain Size Y"), figure("unity", "Position Y to")
    codes = pixels(describe_raw("unity/height.raw", "UInt16"), [(column, 128 - row) for column, row in PROBES])
    found = [base + span * code / 65535 for code in codes]
    check_close("GDAL: Unity's numbers give the heights", found, land.heights, span / 65535)


def georaster(land: Land) -> None:
    read = (
        "require('georaster')(require('fs').readFileSync(process.argv[1]))"
        ".then(raster => process.stdout.write(JSON.stringify({...raster, _data: 0}), () => process.exit()))"
    )
    for layer in ["height", "splat"]:
        land.farhills(f"export {SIZED} -o {layer}.tif --layer {layer}")
    raster, splat = (json.loads(run("node", "-e", read, f"{layer}.tif")) for layer in ["height", "splat"])
    cells = [((x - raster["xmin"]) // CELL, (raster["ymax"] + z) // CELL) for x, z in land.places]
    found = [raster["values"][0][int(row)][str(int(column))] for column, row in cells]
    check_close("georaster: the TIFF has the heights at their coordinates", found, land.heights, 1e-4)
    check("georaster: the splat TIFF has four bands", splat["numberOfRasters"] == 4)
    complaints = run("sh", "-c", "gdalinfo splat.tif 2>&1 >/dev/null")
    check("GDAL: the splat TIFF brings no warning", not complaints, complaints)


def features(land: Land) -> None:
    kinds = set()
    for name, region in {"lake": "--cell 16", "coast": "--origin=-17000,-59000 --cell 16"}.items():
        land.farhills(f"export {region} -o {name}.geojson")
        query = f"SELECT kind, MIN(ST_IsValid(geometry)), MIN(ST_NDims(geometry)) FROM {name} GROUP BY kind"
        rows = run("ogr2ogr", "-f", "CSV", "/vsistdout/", f"{name}.geojson", "-dialect", "SQLite", "-sql", query)
        found = [row.replace('"', "").split(",") for row in rows.splitlines()[1:]]
        check(f"GDAL: {name}.geojson has valid 3D geometry", all(row[1:] == ["1", "3"] for row in found), found)
        kinds |= {row[0] for row in found}
    check("GDAL: there are rivers, lakes and coasts", kinds == {"river", "lake", "coast"}, kinds)
    check("GDAL: they are in metres", 'LENGTHUNIT["metre"' in run("ogrinfo", "-so", "-al", "lake.geojson"))


def godot_exr(land: Land) -> None:
    """Godot 4's web build cannot read EXR. Godot 3 reads it as half floats, which have 11 bits."""
    land.farhills(f"export {REGION} --size 128 -o terrain3d --for godot")
    prints = "".join(f"\tprint('HEIGHT ', image.get_pixel({column}, {row}).r)\n" for column, row in PROBES)
    load = "\tvar image = Image.new()\n\timage.load('terrain3d/height.exr')\n\timage.lock()\n"
    Path("read_exr.gd").write_text(f"extends SceneTree\nfunc _init():\n{load}{prints}\tquit()\n")
    lines = run("godot3-server", "-s", "read_exr.gd").splitlines()
    found = [float(line.split()[1]) for line in lines if line.startswith("HEIGHT")]
    check_close("Godot 3: the EXR has the heights", found, land.heights, max(land.heights) / 1024)


GROUPS = [heights, layers, bundles, georaster, features, godot_exr]
