"""All measurements, as Markdown tables: python -m benchmarks --postgres postgres://USER@HOST/postgres --trees FOLDER"""

import argparse
from pathlib import Path

from benchmarks import command, files, team, trees, worksheet

PARTS = ["worksheet", "files", "team", "command", "trees"]

parser = argparse.ArgumentParser(prog="python -m benchmarks")
parser.add_argument("--postgres", default="", metavar="URL", help="a server on which a scratch database may be made")
parser.add_argument("--trees", type=Path, metavar="FOLDER", help="of Open-PSA files, such as the Aralia set")
parser.add_argument("--only", choices=PARTS, nargs="+", default=PARTS)
options = parser.parse_args()

databases = {"SQLite": ""} | ({"PostgreSQL": options.postgres} if options.postgres else {})
for name, run in {"worksheet": worksheet.run, "files": files.run, "team": team.run}.items():
    for database, url in databases.items() if name in options.only else ():
        print(f"## {name.capitalize()}, on {database}\n", flush=True)
        run(url)
if "command" in options.only:
    print("## The command line\n", flush=True)
    command.run()
if "trees" in options.only and options.trees:
    print("## Trees\n", flush=True)
    trees.run(options.trees)
