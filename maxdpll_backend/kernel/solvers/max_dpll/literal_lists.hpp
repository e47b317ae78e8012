// A growing list for each literal. They are cut from a few large blocks, because freeing millions
// of small vectors would keep a stopped solve waiting.
#pragma once

#include <algorithm>
#include <memory>

#include "util/types.hpp"

namespace maxdpll::max_dpll {

template <class T>
class LiteralLists {
 public:
  explicit LiteralLists(int variables) : lists_(2 * static_cast<std::size_t>(variables)) {}

  Span<T> operator[](Lit literal) const {
    const List& list = lists_[literal];
    return {list.items, list.items + list.size};
  }
  void push(Lit literal, T item) {
    List& list = lists_[literal];
    if (list.size == list.capacity) grow(list);
    list.items[list.size++] = item;
  }
  void pop(Lit literal) { --lists_[literal].size; }

 private:
  struct List {
    T* items = nullptr;
    std::uint32_t size = 0, capacity = 0;
  };

  void grow(List& list) {
    const std::uint32_t capacity = std::max(2 * list.capacity, 2U);
    if (capacity > room_) {
      const std::size_t block = std::max<std::size_t>(capacity, 1024 + allocated_ / 2);
      std::unique_ptr<T[]> uninitialised(new T[block]);
      next_ = blocks_.emplace_back(std::move(uninitialised)).get();
      room_ = block;
      allocated_ += block;
    }
    std::copy_n(list.items, list.size, next_);
    list = {next_, list.size, capacity};
    next_ += capacity;
    room_ -= capacity;
  }

  std::vector<List> lists_;
  std::vector<std::unique_ptr<T[]>> blocks_;
  T* next_ = nullptr;
  std::size_t room_ = 0, allocated_ = 0;
};

}  // namespace maxdpll::max_dpll
