// An inverse with every entry stored. See inverse.hpp for what its functions do.
//
// Its loops run over whole lines, past the last column. That is safe because its own rows and every
// Scatter are padded with zeros, and a Scatter that meets a row is as long as that row.
#pragma once

#include "lp/sparse.hpp"
#include "util/meter.hpp"

namespace maxdpll::lp {

// The inverse loses scale·column·row. Its products with `row` and `other` are from before that.
struct Update {
  const Scatter &column, &row;
  double scale;
  const Scatter& other;
  Scatter &row_product, &other_product;
};

class DenseInverse {
 public:
  std::size_t bytes() const { return lines_.size() * sizeof(Line); }
  void reset(int size);
  double* operator[](int row) { return reinterpret_cast<double*>(lines_.data() + row * stride_); }
  const double* operator[](int row) const {
    return reinterpret_cast<const double*>(lines_.data() + row * stride_);
  }

  void times(const Scatter& column, Scatter& product, std::vector<EntryOf<double>>& scratch,
             Meter& meter) const;
  void times_from_left(const Scatter& row, Scatter& product, Meter& meter) const;
  void update(const Update& update, Meter& meter);
  void add_row() { lines_.resize(static_cast<std::size_t>(++rows_) * stride_); }
  void add_column();
  void remove_row(int row);
  void remove_column(int column);

 private:
  int used_lines() const { return (columns_ + Line::kLength - 1) / Line::kLength; }
  template <int Bytes, int Count>
  void update_rows(int first, const Update& update, double* overlaps, double* others);
  void set_stride(int stride);

  std::vector<Line> lines_;
  int rows_ = 0, columns_ = 0;
  int stride_ = 0;            // in lines
  bool is_backward_ = false;  // the direction of the last update
};

}  // namespace maxdpll::lp
