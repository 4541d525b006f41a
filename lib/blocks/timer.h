/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef GNURADIO_PHYFEC_TIMER_H
#define GNURADIO_PHYFEC_TIMER_H

#include <chrono>
#include <condition_variable>
#include <functional>
#include <mutex>
#include <thread>

namespace gr::phyfec
{

/* A thread that calls a function at intervals. Declare it after all that the function uses. */
class timer
{
public:
    ~timer() { stop(); }

    void start(std::chrono::duration<double> interval, std::function<void()> tick)
    {
        stop();
        d_stopping = false;
        d_thread = std::thread([this, interval, tick = std::move(tick)] {
            std::unique_lock lock(d_lock);
            while (!d_wake.wait_for(lock, interval, [this] { return d_stopping; }))
                tick();
        });
    }

    /* Returns whether it was running. */
    bool stop()
    {
        if (!d_thread.joinable())
            return false;
        {
            const std::lock_guard lock(d_lock);
            d_stopping = true;
        }
        d_wake.notify_all();
        d_thread.join();
        return true;
    }

private:
    std::thread d_thread;
    std::mutex d_lock;
    std::condition_variable d_wake;
    bool d_stopping = false;
};

} // namespace gr::phyfec
#endif
