#!/bin/sh
# How far a five-part LC ladder between 50-ohm ends is from a Butterworth low-pass at 10 kHz:
# the mean square error in dB, from 1 kHz to 40 kHz. The target is below 0.01, an RMS error of 0.1 dB.
# Usage: measure.sh C1 L2 C3 L4 C5
command -v ngspice >/dev/null || { echo "ngspice is not installed. On Debian: apt-get install ngspice" >&2; exit 1; }

ngspice -b 2>/dev/null <<NETLIST | sed -n 's/^score = //p'
Ladder filter
V1 source 0 dc 0 ac 2
RS source a 50
C1 a 0 $1
L2 a b $2
C3 b 0 $3
L4 b out $4
C5 out 0 $5
RL out 0 50
.control
set numdgt=12
ac dec 20 1k 40k
let target = -10 * log10(1 + (real(frequency) / 10k)^10)
let score = mean((db(v(out)) - target)^2)
print score
quit
.endc
.end
NETLIST
