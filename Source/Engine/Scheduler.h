#pragma once

#include <atomic>
#include <condition_variable>
#include <exception>
#include <functional>
#include <mutex>
#include <thread>
#include <vector>

namespace jungle {

class Task {
public:
    virtual ~Task() = default;
    virtual bool ready() const = 0;
    virtual void run() = 0;
};

/// Runs whichever tasks are ready, each on one thread at a time. The calling thread prefers the first
/// tasks and the helpers the last, so a pipeline divides itself where the load balances.
class Scheduler {
public:
    /// A task that moves to another core has to fetch its state, so a thread keeps to one for this long if it can.
    static constexpr std::size_t turnsInARow = 4;

    Scheduler(std::vector<Task*> tasks, unsigned threads);
    ~Scheduler();

    /// Works until `done()`. Returns false if, before that, no task is running or ready. Rethrows what a
    /// task threw on any thread.
    bool workUntil(const std::function<bool()>& done);
    /// Works until no task is running or ready.
    void settle();
    /// Gives each task in turn all that it is ready for.
    void sweep();
    /// Settles, then runs `change` with the helpers kept out.
    void whileIdle(const std::function<void()>& change);
    /// Tells the helpers that a task may have become ready.
    void poke();

private:
    using Lock = std::unique_lock<std::mutex>;

    bool runOne(Lock& lock, bool fromLast);
    void takeTurns(Lock& lock, Task& task);
    void awaitChange(Lock& lock);
    void help();

    std::vector<Task*> tasks_;
    std::vector<bool> running_;
    std::mutex mutex_;
    std::condition_variable changed_;
    std::atomic<unsigned> changes_{0};
    std::exception_ptr failure_;
    bool stopping_ = false;
    std::vector<std::thread> helpers_;
};

} // namespace jungle
