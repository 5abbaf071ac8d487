"""Translates, filters and decimates raw cs16 samples in a GNU Radio flowgraph, and writes the CPU seconds.

Usage: gnuradio_front_end.py SAMPLES RATE_HZ OFFSET_HZ DECIMATION RESULT
It tries both of GNU Radio's ways and reports the faster. Starting Python is not counted.
"""

import sys
import time
from pathlib import Path

from gnuradio import blocks, filter as filters, gr


def cpu_seconds(path: str, rate_hz: float, offset_hz: float, decimation: int, by_fft: bool) -> float:
    # The same specification as sarlut's own filter: 72 dB, and 60 kHz either side free of aliases.
    output_rate_hz = rate_hz / decimation
    taps = filters.firdes.low_pass_2(1, rate_hz, output_rate_hz / 2, output_rate_hz - 120e3, 72)
    translate = filters.freq_xlating_fft_filter_ccc if by_fft else filters.freq_xlating_fir_filter_ccf
    chain = [
        blocks.file_source(2 * gr.sizeof_short, path, False),
        blocks.interleaved_short_to_complex(True),
        translate(decimation, taps, offset_hz, rate_hz),
        blocks.null_sink(gr.sizeof_gr_complex),
    ]
    graph = gr.top_block()
    graph.connect(*chain)
    start = time.process_time()
    graph.run()
    return time.process_time() - start


if __name__ == "__main__":
    samples, rate, offset, factor, result = sys.argv[1:]
    fastest = min(cpu_seconds(samples, float(rate), float(offset), int(factor), way) for way in (False, True))
    Path(result).write_text(f"{fastest}\n")
