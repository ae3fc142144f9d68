"""trackintel's trips, at its defaults. Run by learn_quality.py, in an environment of its own.

It prints the trips as JSON, with the seconds of CPU that it took to read and to search.
"""

import json
import sys
import time
import warnings

import geopandas
import pandas
import trackintel

warnings.simplefilter("ignore")
started = time.process_time()
table = pandas.read_csv(sys.argv[1])
user_ids, people = pandas.factorize(table["person"])
fixes = trackintel.Positionfixes(
    {"user_id": user_ids, "tracked_at": pandas.to_datetime(table["time"], utc=True)},
    geometry=geopandas.points_from_xy(table["lon"], table["lat"]),
    crs="EPSG:4326",
)
fixes, stays = fixes.generate_staypoints()
fixes, legs = fixes.generate_triplegs(stays)
_, _, trips = trackintel.preprocessing.generate_trips(stays.create_activity_flag(), legs)
cpu_s = time.process_time() - started
found = [
    {"person": people[user], "start": start.isoformat(), "end": end.isoformat()}
    for user, start, end in trips[["user_id", "started_at", "finished_at"]].itertuples(index=False)
]
json.dump({"trips": found, "cpu_s": cpu_s, "version": trackintel.__version__}, sys.stdout)
