#!/bin/sh
# Runs the fuzz targets on stable Rust. Usage: fuzz/run.sh [SECONDS [TARGET...]]
# Needs cargo-fuzz. The sanitizer stays off, as it needs a nightly compiler.
set -eu
cd "$(dirname "$0")"
seconds=${1:-300}
[ $# -gt 1 ] && shift || set -- names equations divisors words streams decoders

seed() { mkdir -p "corpus/$1" && printf '%s' "$2" > "corpus/$1/seed-$(printf '%s' "$2" | cksum | cut -d' ' -f1)"; }
cut -d' ' -f1 ../tests/data/known_answers.txt | while read -r name; do seed names "$name"; done
for name in 'hermitian:q=3,G=2P+17Q,subfield=3' 'line:q=8,G=3[x^2+x],points=0,puncture=0,dual' \
    'plane:field=3,eq=y^2=x^3+2x+2,G=2[x^2+1]'; do
    seed names "$name"
done
for equation in 'y^2=x^5+1' 'y^3+xy=x^4+a^2x+1' 'y(y+1)=x**3' 'y^4+y=x^5' 'y^5+y=(x+1)^2' 'x3+y2+y' 'Y^2Z+YZ^2=X^3' \
    'x^5+y^5+1' 'y^2+x^2y=x^7+x^5' 'y^6=x^3(x+1)^2(x^2+x+1)' 'x^2(y^3-y)=x^4+1'; do
    seed equations "A5$equation"
    seed equations "h3$equation"
done
for divisor in '3Q-P' '2(0;0).1+(inf;inf).0' '3[x^2+x+1]-(1;a)' '[1/x;y/x^3-1]' '2poles(y/(x+1))' '4(inf)+0[y^-1]' \
    '3(0:1:0)+poles(X/Z)'; do
    for curve in 2 3 4 5 6 7 8 9 : ';'; do seed divisors "$curve$divisor"; done
done
for text in '1 0 ?' '[[1, a], [a^2 + 1, 0x1]] # c' 'GF([1;0], order=2^2)' 'α² 2*z2 1.0e+00' \
    'm := [Z(4)^2, 0*Z(2); w $.1] % c'; do
    seed words "8$text"
done

for target in "$@"; do
    # Tracing comparisons helps to guess text. For a list of edits it only costs time.
    [ "$target" = streams ] && tracing=--no-trace-compares || tracing=
    cargo fuzz run --fuzz-dir . --sanitizer none $tracing "$target" -- -max_total_time="$seconds" -max_len=600 -len_control=10 -timeout=60
done
