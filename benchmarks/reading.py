"""Does reading grow linearly? Each format at a usual size, and at 10 and 100 times the demands.

Run `python benchmarks/reading.py`. Linear growth gives ratios of about 10 or less.
"""

import csv
import json
import tempfile
import time
import tracemalloc
from functools import partial
from pathlib import Path
from statistics import median

import openpyxl

from measuring import interleaved
from ringgroom import generate, read_instance

SIZES = (16, 50, 156)  # 240, 2,450 and 24,180 demands


def demands(instance):
    for s, source in enumerate(instance.nodes):
        for d, target in enumerate(instance.nodes):
            if s != d:
                yield source, target, int(instance.demands[s, d])


def matrix_rows(instance):
    rows = zip(instance.nodes, instance.demands.tolist(), strict=True)
    return [["node", *instance.nodes], *([node, *row] for node, row in rows)]


def write_csv(path, rows):
    with path.open("w", newline="") as file:
        csv.writer(file).writerows(rows)


def instance_json(instance, path):
    path.write_text(json.dumps(instance.to_json()))


def csv_matrix(instance, path):
    write_csv(path, matrix_rows(instance))


def csv_list(instance, path):
    write_csv(path, [("source", "target", "amount"), *demands(instance)])


def xlsx_matrix(instance, path):
    book = openpyxl.Workbook()
    for row in matrix_rows(instance):
        book.active.append(row)
    book.save(path)


def sndlib_native(instance, path):
    lines = [f"D ( {s} {d} ) 1 {amount}.00 UNLIMITED" for s, d, amount in demands(instance)]
    path.write_text("\n".join(["NODES (", *instance.nodes, ")", "DEMANDS (", *lines, ")"]))


def sndlib_xml(instance, path):
    form = "<demand><source>{}</source><target>{}</target><demandValue>{}</demandValue></demand>\n"
    nodes = "".join(f'<node id="{node}"/>' for node in instance.nodes)
    body = "".join(form.format(*demand) for demand in demands(instance))
    structure = f"<networkStructure><nodes>{nodes}</nodes></networkStructure>"
    path.write_text(f"<network>{structure}<demands>{body}</demands></network>")


def net2plan(instance, path):
    form = '<demand ingressNodeId="{}" egressNodeId="{}" offeredTraffic="{}"/>\n'
    nodes = "".join(f'<node id="{node}" name="{node}"/>' for node in instance.nodes)
    body = "".join(form.format(*demand) for demand in demands(instance))
    path.write_text(f'<network>{nodes}<layer id="0">{body}</layer></network>')


def read(path):
    return read_instance(path, wavelengths=1)  # choosing W is not reading


def milliseconds(path):
    start = time.process_time()
    read(path)
    return 1000 * (time.process_time() - start)


def peak_megabytes(path):
    tracemalloc.start()
    read(path)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def columns(values):
    usual, tenfold, hundredfold = values
    figures = " / ".join(f"{value:.1f}" for value in values)
    return f"{figures} | {tenfold / usual:.1f}, {hundredfold / tenfold:.1f}"


def main():
    instances = [generate(n, wavelengths=1) for n in SIZES]
    writers = instance_json, csv_matrix, csv_list, xlsx_matrix, sndlib_native, sndlib_xml, net2plan
    print("| format | time, ms | ratios | memory, MB | ratios |\n|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        paths = [Path(folder) / str(n) for n in SIZES]
        for write in writers:
            for instance, path in zip(instances, paths, strict=True):
                write(instance, path)
                assert (read(path).demands == instance.demands).all()
            samples = interleaved({path: partial(milliseconds, path) for path in paths}, 5)
            times = [median(samples[path]) for path in paths]
            peaks = [peak_megabytes(path) for path in paths]
            print(f"| {write.__name__.replace('_', ' ')} | {columns(times)} | {columns(peaks)} |")


if __name__ == "__main__":
    main()
