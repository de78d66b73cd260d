#include "harness/shim.h"

#include <benchmark/benchmark.h>

#include <cstdio>
#include <cstdlib>
#include <vector>

struct bench_state {
    benchmark::State *google;
};

namespace
{

class SilentReporter : public benchmark::BenchmarkReporter
{
  public:
    bool ReportContext(const Context &) override
    {
        return true;
    }

    void ReportRuns(const std::vector<Run> &runs) override
    {
        const Run &run = runs.front();
        seconds_ = run.real_accumulated_time / static_cast<double>(run.iterations);
    }

    double seconds() const
    {
        return seconds_;
    }

  private:
    double seconds_ = 0;
};

auto *add_benchmark(const char *name, bench_function *function, void *context)
{
    const auto call = [function, context](benchmark::State &google) {
        bench_state state = {&google};
        function(&state, context);
    };
    return benchmark::RegisterBenchmark(name, call)->UseRealTime();
}

} // namespace

void bench_register(const char *name, bench_function *function, void *context)
{
    add_benchmark(name, function, context)->Unit(benchmark::kMicrosecond);
}

int bench_main(int argc, char **argv)
{
    benchmark::Initialize(&argc, argv);
    if (benchmark::ReportUnrecognizedArguments(argc, argv)) return 2;
    return benchmark::RunSpecifiedBenchmarks() > 0 ? 0 : 2;
}

double bench_seconds(bench_function *function, void *context, double min_seconds)
{
    SilentReporter reporter;
    add_benchmark("only", function, context)->MinTime(min_seconds);
    if (benchmark::RunSpecifiedBenchmarks(&reporter, "all") != 1) bench_fail("nothing was timed");
    benchmark::ClearRegisteredBenchmarks();
    return reporter.seconds();
}

bool bench_keep_running(bench_state *state)
{
    return state->google->KeepRunning();
}

void bench_set_bytes(bench_state *state, uint64_t bytes)
{
    state->google->SetBytesProcessed(state->google->iterations() * static_cast<int64_t>(bytes));
}

void bench_set_items(bench_state *state, uint64_t items)
{
    state->google->SetItemsProcessed(state->google->iterations() * static_cast<int64_t>(items));
}

void bench_use(const void *result)
{
    benchmark::DoNotOptimize(result);
    benchmark::ClobberMemory();
}

void bench_fail(const char *message)
{
    std::fprintf(stderr, "benchmark failed: %s\n", message);
    std::exit(EXIT_FAILURE);
}
