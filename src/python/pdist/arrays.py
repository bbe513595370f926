"""Creates MDPs from arrays. They are formatted as an .mdp file, which the reader validates."""
from __future__ import annotations

import math
from typing import Any, Callable, Iterable

from . import _core
from .entries import (check_label_order, convert_to_fraction, format_number, get_labels, is_array,
                      split_array, split_vector)
from .errors import InputError, translate_memory_error
from .program import Program, create_program
from .rational import format_rational

# The state, the action index, the reward or one per next state, and the probabilities.
Action = tuple[int, int, Any, Any]


def split_checked(array: Any, name: str, size: int | None = None,
                  split: Callable[[Any], list[Any]] = split_array) -> list[Any]:
    """Returns split(array), and checks that its length is `size`."""
    if not is_array(array):
        raise InputError(f"invalid {name} {array!r}: expected an array")
    items = split(array)
    if size is not None and len(items) != size:
        raise InputError(f"{name} has length {len(items)}: expected {size}")
    return items


def convert_indices(array: Any, name: str, size: int) -> list[int]:
    indices = [convert_to_fraction(index, name)
               for index in split_checked(array, name, size, split_vector)]
    if any(index.denominator != 1 for index in indices):
        raise InputError(f"invalid {name}: expected integers")
    return [index.numerator for index in indices]


def format_action(action: Action, state_count: int, normalize: bool) -> str:
    state, action_index, reward, row = action
    name = f"the row of s{state}.a{action_index}"
    row_entries = split_checked(row, name, state_count, split_vector)
    probabilities = {j: p for j,
                     entry in enumerate(row_entries) if (p := convert_to_fraction(entry, name))}
    total = sum(probabilities.values())
    normalize = normalize and total > 0
    # A float stays a decimal, so that the reader can detect a rounded row.
    texts = [format_rational(p / total) if normalize else str(format_number(row_entries[j])).strip()
             for j, p in probabilities.items()]
    name = f"the reward of s{state}.a{action_index}"
    if is_array(reward):
        rewards = [convert_to_fraction(entry, name)
                   for entry in split_checked(reward, name, state_count, split_vector)]
        reward = sum(p * rewards[j] for j, p in probabilities.items())
        if normalize or _core.needs_normalization(*texts):
            reward /= total
    pairs = (f" s{j} {text}" for j, text in zip(probabilities, texts))
    reward_text = format_rational(convert_to_fraction(reward, name))
    return f"s{state} a{action_index} {reward_text}" + "".join(pairs)


def can_normalize(row: Any) -> bool:
    """Returns whether `row` is nonnegative, with a sum other than 0 and 1."""
    probabilities = [convert_to_fraction(entry, "a probability") for entry in split_vector(row)]
    return min(probabilities) >= 0 and sum(probabilities) not in (0, 1)


def create_mdp(actions: Iterable[Action], state_count: int, discount: Any,
               normalize: bool) -> Program:
    sorted_actions = sorted(actions, key=lambda action: action[:2])
    if {action[0] for action in sorted_actions} != set(range(state_count)):
        raise InputError("invalid state indices: expected an action for exactly the states "
                         f"0 to {state_count - 1}")
    lines = ["maximize",
             f"discount {format_rational(convert_to_fraction(discount, 'the discount'))}",
             *(format_action(action, state_count, normalize) for action in sorted_actions)]
    try:
        return create_program("\n".join(lines), "mdp", name="arrays")
    except InputError as error:
        if error.place and error.place.line > 2:
            action = sorted_actions[error.place.line - 3]
            error.reason = "s{}.a{}: ".format(*action) + error.reason
            if not normalize and can_normalize(action[3]):
                error.reason += "; normalize=True scales each row to 1"
        raise InputError(error.reason, error.cause) from None


@translate_memory_error()
def from_mdptoolbox(transitions: Any, reward: Any, discount: Any, *,
                    normalize: bool = False) -> Program:
    """Creates an MDP from the arrays of pymdptoolbox.

    They are transitions[a][s][t], and reward[s][a], reward[s] or reward[a][s][t]. `normalize`
    divides each row of probabilities by its sum.
    """
    check_label_order(get_labels(transitions) + get_labels(reward))
    matrices = [split_checked(matrix, "transitions[a]")
                for matrix in split_checked(transitions, "transitions")]
    state_count, action_count = len(matrices[0]) if matrices else 0, len(matrices)
    reward_items = split_checked(reward, "reward", split=split_vector if state_count > 1
                                 else split_array)
    if (reward_items and is_array(reward_items[0])
            and any(map(is_array, split_array(reward_items[0])))):
        state_rewards = list(zip(*(split_checked(matrix, "reward[a]", state_count)
                                   for matrix in split_checked(reward_items, "reward",
                                                               action_count))))
    else:
        state_rewards = [(*split_checked(r, "reward[s]", action_count),) if is_array(r)
                         else (r,) * action_count
                         for r in split_checked(reward_items, "reward", state_count)]
    return create_mdp(((s, a, state_rewards[s][a], row) for a, matrix in enumerate(matrices)
                       for s,
                       row in enumerate(split_checked(matrix, f"transitions[{a}]", state_count))),
                      state_count, discount, normalize)


@translate_memory_error()
def from_quantecon(R: Any, Q: Any, beta: Any, s_indices: Any = None, a_indices: Any = None, *,
                   normalize: bool = False) -> Program:
    """Creates an MDP from the arguments of QuantEcon's DiscreteDP.

    They are R[s][a] and Q[s][a][t], or with `s_indices` and `a_indices` one entry per state-action
    pair. A reward of minus infinity marks an unavailable action.
    """
    has_indices = s_indices is not None or a_indices is not None
    rewards = split_checked(R, "R", split=split_vector if has_indices else split_array)
    rows = split_checked(Q, "Q", len(rewards))
    actions: list[Action] = []
    if not has_indices:
        check_label_order(get_labels(R) + get_labels(Q))
        state_count = len(rewards)
        for s in range(state_count):
            state_rewards = split_checked(rewards[s], f"R[{s}]")
            actions += ((s, a, state_rewards[a], row)
                        for a,
                        row in enumerate(split_checked(rows[s], f"Q[{s}]", len(state_rewards))))
    else:
        check_label_order([labels for array in (R, Q, s_indices, a_indices)
                           for labels in get_labels(array)[:1]], are_indices=False)
        check_label_order(get_labels(Q)[1:])
        state_count = len(split_checked(rows[0], "Q[0]", split=split_vector)) if rows else 0
        actions += zip(convert_indices(s_indices, "s_indices", len(rows)),
                       convert_indices(a_indices, "a_indices", len(rows)), rewards, rows)
    return create_mdp((action
                       for action in actions if is_array(action[2]) or action[2] != -math.inf),
                      state_count, beta, normalize)
