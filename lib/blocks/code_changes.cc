/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "code_changes.h"

#include "messages.h"

#include <sstream>

namespace gr::phyfec
{

code_change read_code_change(const pmt::pmt_t &message)
{
    code_change change;
    pmt::pmt_t text = pmt::is_pair(message) ? pmt::cdr(message) : message;
    if (is_whole_dict(message)) {
        text = pmt::dict_ref(message, pmt::mp("code"), pmt::PMT_NIL);
        const pmt::pmt_t frame = pmt::dict_ref(message, pmt::mp("frame"), pmt::PMT_NIL);
        if (!pmt::is_null(frame))
            change.frame = pmt::to_uint64(frame);
    }
    if (!pmt::is_symbol(text))
        throw std::invalid_argument("a change of code needs its description as a string");
    change.description = pmt::symbol_to_string(text);
    return change;
}

static bool is_receivers(const phyfec_family *family, const std::string &item)
{
    const phyfec_key *key = nullptr;
    for (size_t i = 0; (key = phyfec_family_key(family, i)); i++)
        if (item.rfind(std::string(key->name) + "=", 0) == 0)
            return key->receiver;
    return false;
}

/* A comma in a quoted file name only makes more items, which are kept. */
std::string format_of(const phyfec_code_info &info)
{
    std::istringstream items(info.description);
    std::string format, item;
    for (std::getline(items, format, ':'); std::getline(items, item, ',');)
        format += is_receivers(info.family, item) ? "" : "," + item;
    return format;
}

const pmt::pmt_t &frame_code_key()
{
    static const pmt::pmt_t key = pmt::mp("frame_code");
    return key;
}

std::vector<std::string> fitted_to_frame(const phyfec_code_info &own, const std::string &frame)
{
    std::istringstream theirs(frame), ours(own.description);
    std::string family, item, format, others, receivers;
    if (std::getline(theirs, family, ':'); family != own.family->name)
        return {};
    while (std::getline(theirs, item, ','))
        format += is_receivers(own.family, item) ? "" : "," + item;
    for (std::getline(ours, item, ':'); std::getline(ours, item, ',');)
        if (format.find("," + item.substr(0, item.find('=') + 1)) == std::string::npos)
            (is_receivers(own.family, item) ? receivers : others) += "," + item;
    format.replace(0, 1, family + ":");
    return {format + others + receivers, format + receivers, format};
}

const pmt::pmt_t &code_key()
{
    static const pmt::pmt_t key = pmt::mp("phyfec_code");
    return key;
}

const pmt::pmt_t &outer_code_key()
{
    static const pmt::pmt_t key = pmt::mp("phyfec_outer_code");
    return key;
}

/* A tuple of offset, key and value for each mark, end to end. */
pmt::pmt_t wrap_marks(const std::vector<gr::tag_t> &marks)
{
    pmt::pmt_t list = pmt::PMT_NIL;
    for (const gr::tag_t &mark : marks)
        for (const pmt::pmt_t &item :
             {pmt::from_long(static_cast<long>(mark.offset)), mark.key, mark.value})
            list = pmt::list_add(list, item);
    return pmt::to_tuple(list);
}

std::vector<gr::tag_t> unwrap_marks(const pmt::pmt_t &wrapped)
{
    std::vector<gr::tag_t> marks;
    for (size_t i = 0; pmt::is_tuple(wrapped) && i + 3 <= pmt::length(wrapped); i += 3) {
        const pmt::pmt_t offset = pmt::tuple_ref(wrapped, i);
        gr::tag_t mark;
        mark.key = pmt::tuple_ref(wrapped, i + 1);
        mark.value = pmt::tuple_ref(wrapped, i + 2);
        if (pmt::is_integer(offset) && pmt::to_long(offset) >= 0 && is_code_mark(mark.key)) {
            mark.offset = pmt::to_uint64(offset);
            marks.push_back(mark);
        }
    }
    return marks;
}

static std::vector<gr::tag_t> take_marks(pmt::pmt_t &meta)
{
    std::vector<gr::tag_t> marks;
    for (const pmt::pmt_t &key : {code_key(), outer_code_key()})
        if (pmt::dict_has_key(meta, key)) {
            marks.emplace_back();
            marks.back().offset = 0;
            marks.back().key = key;
            marks.back().value = pmt::dict_ref(meta, key, pmt::PMT_NIL);
            meta = pmt::dict_delete(meta, key);
        }
    return marks;
}

pmt::pmt_t encoded_meta(pmt::pmt_t meta, const std::string &description)
{
    if (const std::vector<gr::tag_t> outer = take_marks(meta); !outer.empty())
        meta = pmt::dict_add(meta, outer_code_key(), wrap_marks(outer));
    return description.empty() ? meta : pmt::dict_add(meta, code_key(), pmt::mp(description));
}

pmt::pmt_t decoded_meta(pmt::pmt_t meta)
{
    const pmt::pmt_t wrapped = pmt::dict_ref(meta, outer_code_key(), pmt::PMT_NIL);
    take_marks(meta);
    for (const gr::tag_t &mark : unwrap_marks(wrapped))
        meta = pmt::dict_add(meta, mark.key, mark.value);
    return meta;
}

} // namespace gr::phyfec
