import threading
import time

from explorer.web.state import turnstile


def test_a_users_run_goes_before_news_and_a_run_that_waits_lets_both_pass(monkeypatch):
    monkeypatch.setattr(turnstile, "_LONGEST_WAIT", 60)
    order = []

    def run(is_news):
        with turnstile.turn(is_news):
            order.append("news" if is_news else "click")

    threads = [threading.Thread(target=run, args=[is_news]) for is_news in (True, False)]
    with turnstile.turn(is_news=False):
        for count, thread in enumerate(threads, start=1):
            thread.start()
            while len(turnstile._waiting) < count:
                time.sleep(0.001)
        assert not order
        with turnstile.turn_given_up():
            for thread in threads:
                thread.join()
    assert order == ["click", "news"]


def test_a_run_that_keeps_its_turn_holds_nobody_up_for_long(monkeypatch):
    monkeypatch.setattr(turnstile, "_LONGEST_WAIT", 0.01)
    passed = threading.Event()

    def run():
        with turnstile.turn(is_news=False):
            passed.set()

    with turnstile.turn(is_news=False):
        threading.Thread(target=run).start()
        assert passed.wait(30)
