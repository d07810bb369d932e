// contact.cpp says what each field means.
#pragma once

#include "params/parameter.hpp"

namespace florigen::inline params {

enum class ContactScope : std::uint8_t { automatic, none, twig, plant };

struct Contact {
  ContactScope scope{};
  int twig_leaves{};
  double turn{};
  double least_size{};
};

Table declare(Contact& contact);

}  // namespace florigen::inline params
