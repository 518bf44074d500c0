import json, random, sys

# Whatever is slow to load goes here, and is loaded once.
data = [(t / 10, 3 * t / 10 + 1) for t in range(100)]

for line in sys.stdin:
    p = json.loads(line)  # {"slope": 1, "offset": 0, "seed": 1804289383}
    batch = random.Random(p["seed"]).sample(data, 20)
    loss = sum((p["slope"] * t + p["offset"] - y) ** 2 for t, y in batch) / 20
    print(loss, flush=True)
