#include "Engine/Scheduler.h"

#include <algorithm>
#include <chrono>

namespace jungle {

Scheduler::Scheduler(std::vector<Task*> tasks, unsigned threads)
    : tasks_(std::move(tasks)), running_(tasks_.size(), false) {
    for (std::size_t i = 1; i < std::min<std::size_t>(threads, tasks_.size()); ++i)
        helpers_.emplace_back([this] { help(); });
}

Scheduler::~Scheduler() {
    {
        const Lock lock(mutex_);
        stopping_ = true;
    }
    poke();
    for (std::thread& helper : helpers_)
        helper.join();
}

void Scheduler::poke() {
    if (helpers_.empty())
        return;
    {
        const Lock lock(mutex_);
        ++changes_;
    }
    changed_.notify_all();
}

void Scheduler::takeTurns(Lock& lock, Task& task) {
    for (std::size_t turn = 1;; ++turn) {
        lock.unlock();
        std::exception_ptr thrown;
        try {
            task.run();
        } catch (...) {
            thrown = std::current_exception();
        }
        lock.lock();
        if (thrown && !failure_)
            failure_ = thrown;
        ++changes_;
        changed_.notify_all();
        if (failure_ || helpers_.empty() || turn == turnsInARow || !task.ready())
            return;
    }
}

bool Scheduler::runOne(Lock& lock, bool fromLast) {
    for (std::size_t n = 0; n < tasks_.size() && !failure_; ++n) {
        const std::size_t i = fromLast ? tasks_.size() - 1 - n : n;
        if (running_[i] || !tasks_[i]->ready())
            continue;
        running_[i] = true;
        takeTurns(lock, *tasks_[i]);
        running_[i] = false;
        return true;
    }
    return false;
}

void Scheduler::awaitChange(Lock& lock) {
    // A block takes tens of microseconds, which is less than it takes to sleep and wake.
    using Clock = std::chrono::steady_clock;
    const unsigned seen = changes_;
    lock.unlock();
    for (const auto giveUp = Clock::now() + std::chrono::microseconds(60);
         changes_ == seen && Clock::now() < giveUp;)
        std::this_thread::yield();
    lock.lock();
    changed_.wait(lock, [&] { return changes_ != seen; });
}

void Scheduler::help() {
    Lock lock(mutex_);
    while (!stopping_)
        if (!runOne(lock, true))
            awaitChange(lock);
}

bool Scheduler::workUntil(const std::function<bool()>& done) {
    Lock lock(mutex_);
    for (;;) {
        const bool busy = std::find(running_.begin(), running_.end(), true) != running_.end();
        if (failure_ && !busy)
            std::rethrow_exception(failure_);
        if (!failure_ && done())
            return true;
        if (runOne(lock, false))
            continue;
        if (!busy)
            return false;
        awaitChange(lock);
    }
}

void Scheduler::settle() {
    workUntil([] { return false; });
}

void Scheduler::sweep() {
    Lock lock(mutex_);
    for (std::size_t i = 0; i < tasks_.size(); ++i)
        while (!failure_ && !running_[i] && tasks_[i]->ready()) {
            running_[i] = true;
            takeTurns(lock, *tasks_[i]);
            running_[i] = false;
        }
}

void Scheduler::whileIdle(const std::function<void()>& change) {
    settle();
    {
        const Lock lock(mutex_);
        change();
    }
    poke();
}

} // namespace jungle
